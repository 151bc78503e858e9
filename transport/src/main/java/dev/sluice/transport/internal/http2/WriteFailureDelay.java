package dev.sluice.transport.internal.http2;

import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Keeps the news of failed writes back until the socket has been read to its end. An upstream may send its last responses
 * and a GOAWAY and close at once. The codec would close on the next write, and lose both.
 */
final class WriteFailureDelay extends ChannelDuplexHandler {
    private final Runnable onBroken;
    private final List<Runnable> failures = new ArrayList<>();

    private WriteFailureDelay(Runnable onBroken) {
        this.onBroken = onBroken;
    }

    /** The action runs at the first failure. */
    static void install(Channel channel, Runnable onBroken) {
        channel.config().setAutoClose(false);
        channel.pipeline().addFirst(new WriteFailureDelay(onBroken));
    }

    @Override
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
        context.write(message).addListener(done -> {
            if (done.isSuccess()) {
                promise.trySuccess();
            } else if (done.cause() instanceof IOException && context.channel().isActive()) {
                failures.add(() -> promise.tryFailure(done.cause()));
                if (failures.size() == 1) {
                    onBroken.run();
                }
            } else {
                promise.tryFailure(done.cause());
            }
        });
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        failures.forEach(Runnable::run);
        failures.clear();
        context.fireChannelInactive();
    }
}
