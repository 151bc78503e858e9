package dev.sluice.transport.internal.http2;

import dev.sluice.core.internal.port.ReplayableBody;
import io.netty.handler.codec.http2.Http2StreamChannel;

/** Whether an upstream has read a stream's head, as shown by a frame on that stream or by its answer to a later probe. */
final class StreamReceipt implements ReplayableBody.Receipt {
    private final UpstreamSession session;
    private final Http2StreamChannel stream;
    private final Runnable afterArrival;
    private boolean heard;
    private boolean requested;
    private boolean cancelled;

    StreamReceipt(UpstreamSession session, Http2StreamChannel stream, Runnable afterArrival) {
        this.session = session;
        this.stream = stream;
        this.afterArrival = afterArrival;
    }

    void onFrame() {
        heard = true;
    }

    /** Whether the request's body is waiting for it. */
    boolean isAwaited() {
        return requested && !heard;
    }

    /** The stream has failed or ended, so an answer to the probe says nothing about it. */
    void cancel() {
        cancelled = true;
    }

    @Override
    public boolean hasArrived() {
        return heard || session.probes().hasRead(stream.stream().id());
    }

    @Override
    public void request(Runnable onArrival) {
        requested = true;
        session.probes().whenRead(stream.stream().id(), () -> {
            requested = false;
            if (!cancelled) {
                onArrival.run();
                afterArrival.run();
            }
        });
    }
}
