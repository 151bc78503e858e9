package dev.sluice.benchmarks.faults;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelInitializer;
import io.netty.handler.ssl.SslContext;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

final class Pipelines {
    private Pipelines() {}

    /** Gives each new channel its own handlers. */
    static ChannelHandler of(Supplier<List<ChannelHandler>> handlers) {
        return of(null, handlers);
    }

    /** The same, behind TLS unless that is null. */
    static ChannelHandler of(@Nullable SslContext tls, Supplier<List<ChannelHandler>> handlers) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                if (tls != null) {
                    channel.pipeline().addLast(tls.newHandler(channel.alloc(), Rig.HOST, 0));
                }
                handlers.get().forEach(channel.pipeline()::addLast);
            }
        };
    }
}
