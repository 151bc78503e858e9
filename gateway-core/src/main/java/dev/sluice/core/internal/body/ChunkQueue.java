package dev.sluice.core.internal.body;

import io.netty.buffer.ByteBuf;
import java.util.ArrayDeque;
import java.util.Deque;

/** Chunks that wait. Small ones are joined, since the objects of a buffer weigh more than a few bytes of content. */
public final class ChunkQueue {
    private static final int SMALL_CHUNK = 1024;
    private static final int JOINED_CHUNK = 4096;

    private final Deque<ByteBuf> chunks = new ArrayDeque<>(2);
    private long bytes;

    /** Whether the last chunk was made here, so that nobody else can see what is added to it. */
    private boolean lastIsJoined;

    /** Takes over the chunk. */
    public void add(ByteBuf chunk) {
        int length = chunk.readableBytes();
        bytes += length;
        ByteBuf last = chunks.peekLast();
        if (last == null || length > SMALL_CHUNK) {
            lastIsJoined = false;
            chunks.add(chunk);
            return;
        }
        if (!lastIsJoined || last.writableBytes() < length) {
            last = chunk.alloc().buffer(JOINED_CHUNK);
            lastIsJoined = true;
            chunks.add(last);
        }
        last.writeBytes(chunk);
        chunk.release();
    }

    /** Hands over the first chunk. */
    public ByteBuf remove() {
        ByteBuf chunk = chunks.remove();
        bytes -= chunk.readableBytes();
        return chunk;
    }

    public boolean isEmpty() {
        return chunks.isEmpty();
    }

    public long bytes() {
        return bytes;
    }

    public void clear() {
        while (!isEmpty()) {
            remove().release();
        }
    }
}
