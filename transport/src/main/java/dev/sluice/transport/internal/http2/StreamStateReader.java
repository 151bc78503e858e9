package dev.sluice.transport.internal.http2;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http2.DefaultHttp2FrameReader;
import io.netty.handler.codec.http2.Http2Connection;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2FrameListener;
import io.netty.handler.codec.http2.Http2FrameListenerDecorator;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2HeadersDecoder;
import io.netty.handler.codec.http2.Http2Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a client's frames, and answers HEADERS on a stream that can take no more with the errors of RFC 9113, sections 5.1
 * and 5.1.1. Netty's decoder refuses these frames too, but with other errors.
 */
final class StreamStateReader extends DefaultHttp2FrameReader {
    private final Http2Connection connection;
    private @Nullable Checks checks;

    StreamStateReader(Http2Connection connection, Http2HeadersDecoder headers) {
        super(headers);
        this.connection = connection;
    }

    @Override
    public void readFrame(ChannelHandlerContext context, ByteBuf input, Http2FrameListener listener)
            throws Http2Exception {
        // The decoder changes its listener once, after the preface.
        if (checks == null || !checks.leadsTo(listener)) {
            checks = new Checks(listener);
        }
        super.readFrame(context, input, checks);
    }

    private void check(int id, Http2Headers headers) throws Http2Exception {
        Http2Stream stream = connection.stream(id);
        if (stream == null) {
            // Trailers have no method. They may have been on their way when the gateway reset their stream.
            if (connection.streamMayHaveExisted(id) && headers.method() != null) {
                throw Http2Exception.connectionError(
                        Http2Error.PROTOCOL_ERROR, "A request on stream %d, whose id is not above the last", id);
            }
        } else if (stream.state() == Http2Stream.State.HALF_CLOSED_REMOTE && !stream.isResetSent()) {
            throw Http2Exception.streamError(id, Http2Error.STREAM_CLOSED, "HEADERS after the end of stream %d", id);
        }
    }

    private final class Checks extends Http2FrameListenerDecorator {
        Checks(Http2FrameListener next) {
            super(next);
        }

        boolean leadsTo(Http2FrameListener next) {
            return listener == next;
        }

        @Override
        public void onHeadersRead(ChannelHandlerContext context, int id, Http2Headers headers, int padding, boolean end)
                throws Http2Exception {
            check(id, headers);
            super.onHeadersRead(context, id, headers, padding, end);
        }

        @Override
        public void onHeadersRead(
                ChannelHandlerContext context,
                int id,
                Http2Headers headers,
                int dependency,
                short weight,
                boolean exclusive,
                int padding,
                boolean end)
                throws Http2Exception {
            check(id, headers);
            super.onHeadersRead(context, id, headers, dependency, weight, exclusive, padding, end);
        }
    }
}
