package dev.sluice.transport.internal.io;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.ssl.SslHandler;

/** Ends the sending direction of a connection, and leaves the other open. */
public final class HalfClose {
    private HalfClose() {}

    public static void afterWrites(ChannelHandlerContext context) {
        context.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(written -> now(context.channel()));
    }

    /** Drops it before TLS sees it, since BoringSSL takes data after its own close_notify for an error. */
    public static void andDropInput(Channel channel) {
        channel.pipeline().addFirst(new SimpleChannelInboundHandler<Object>() {
            @Override
            protected void channelRead0(ChannelHandlerContext context, Object unwanted) {}
        });
        now(channel);
    }

    private static void now(Channel channel) {
        SslHandler tls = channel.pipeline().get(SslHandler.class);
        if (tls == null) {
            ((DuplexChannel) channel).shutdownOutput();
        } else {
            tls.closeOutbound().addListener(sent -> ((DuplexChannel) channel).shutdownOutput());
        }
    }
}
