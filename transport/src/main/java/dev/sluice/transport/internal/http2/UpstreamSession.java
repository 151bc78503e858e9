package dev.sluice.transport.internal.http2;

import dev.sluice.core.internal.port.Connector;
import dev.sluice.core.internal.port.Handle;
import dev.sluice.core.internal.port.OutgoingRequest;
import dev.sluice.core.internal.time.Deadline;
import dev.sluice.core.internal.time.Time;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2FrameCodec;
import io.netty.handler.codec.http2.Http2GoAwayFrame;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.handler.codec.http2.Http2SettingsFrame;
import io.netty.util.ReferenceCountUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** An HTTP/2 connection to an upstream, which many exchanges of one event loop share. */
public final class UpstreamSession extends ChannelInboundHandlerAdapter {
    private static final int MOST_STREAMS = 1024;
    private static final int STREAM_WINDOW = 256 * 1024;
    private static final int LARGEST_HEADERS = 256 * 1024;
    /** Well before the stream ids run out. */
    private static final int STREAMS_IN_A_LIFE = 1 << 29;

    private static final long LONGEST_REST_NANOS = TimeUnit.SECONDS.toNanos(60);

    private final Channel channel;
    private final SendProgress progress = new SendProgress(false);
    private final Http2FrameCodec codec;
    private final Home home;
    private final Time time;
    private final Deadline deadline;
    private final AtomicInteger streams = new AtomicInteger();
    private int opened;
    private boolean greeted;
    private boolean retired;

    /** The pool's side. */
    public interface Home {
        /** The upstream's settings have come, so streams can be opened. */
        void onReady(UpstreamSession session);

        /** The fault is null if the session had been ready. */
        void onClosed(UpstreamSession session, Connector.@Nullable Fault fault);
    }

    /** The upstream has the timeout to send its settings. */
    public UpstreamSession(Channel channel, Home home, Duration timeout, Time time) {
        this.channel = channel;
        this.home = home;
        this.time = time;
        this.deadline = new Deadline(time, channel.eventLoop(), this::onTimeout);
        this.codec = progress.codecBuilder()
                .initialSettings(new Http2Settings()
                        .pushEnabled(false)
                        .initialWindowSize(STREAM_WINDOW)
                        .maxHeaderListSize(LARGEST_HEADERS))
                // Netty's limit on resets is meant for servers; here each one answers a stream that the gateway opened.
                .encoderEnforceMaxRstFramesPerWindow(0, 0)
                .gracefulShutdownTimeoutMillis(0)
                .build();
        deadline.restart(timeout.toNanos());
        Sessions.install(
                channel,
                codec,
                new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel pushed) {
                        pushed.close();
                    }
                },
                this);
    }

    public InetAddress address() {
        return ((InetSocketAddress) channel.remoteAddress()).getAddress();
    }

    public boolean hasRoom() {
        return !retired
                && channel.isActive()
                && streams.get()
                        < Math.min(MOST_STREAMS, codec.connection().local().maxActiveStreams());
    }

    /** Any thread may ask. */
    public boolean isIdle() {
        return streams.get() == 0;
    }

    /** Takes no more streams, and closes after the last. */
    public void retire() {
        retired = true;
        if (isIdle()) {
            channel.eventLoop().execute(channel::close);
        }
    }

    public Handle prepare(OutgoingRequest request, Connector.Listener listener) {
        return new UpstreamStream(this, channel, request, listener, opened > 0, time);
    }

    SendProgress progress() {
        return progress;
    }

    void onStreamOpened() {
        streams.incrementAndGet();
        opened++;
        deadline.suspend();
        retired |= opened >= STREAMS_IN_A_LIFE;
    }

    void onStreamClosed() {
        streams.decrementAndGet();
        if (retired) {
            retire();
        } else if (isIdle() && channel.isActive()) {
            deadline.restart(LONGEST_REST_NANOS);
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object frame) {
        if (frame instanceof Http2SettingsFrame && !greeted) {
            greeted = true;
            deadline.restart(LONGEST_REST_NANOS);
            home.onReady(this);
        } else if (frame instanceof Http2GoAwayFrame) {
            retire();
        }
        ReferenceCountUtil.release(frame);
    }

    private void onTimeout() {
        if (!greeted) {
            greeted = true;
            home.onClosed(this, Connector.Fault.CONNECT_TIMEOUT);
        }
        retire();
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        deadline.close();
        home.onClosed(this, greeted ? null : Connector.Fault.CONNECT_FAILED);
    }

    /** The codec answers a breach of the protocol itself. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (Http2CodecUtil.getEmbeddedHttp2Exception(cause) == null) {
            context.close();
        }
    }
}
