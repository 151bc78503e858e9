package dev.sluice.transport.internal.io;

import dev.sluice.core.internal.time.Time;
import io.netty.util.concurrent.FastThreadLocal;
import java.util.function.LongSupplier;

/**
 * The direct memory that the transfers of one event loop hold, on whichever side they wait. As it fills, every transfer
 * reads and queues less, so that thousands of slow ones fit before any is shed. Confined to its loop.
 */
public final class TransferMemory {
    public static final int MAX_READ = 64 * 1024;
    public static final int MIN_WINDOW = 8 * 1024;
    private static final int MAX_WINDOW = 256 * 1024;

    /** Up to this much is part of what any exchange costs. */
    static final long FREE_BYTES = 2 * 1024;

    /** The kernel reports a slow peer's progress in steps, so a shorter stillness says nothing. */
    static final long STALL_NANOS = 5_000_000_000L;

    private static final FastThreadLocal<TransferMemory> CURRENT = new FastThreadLocal<>() {
        @Override
        protected TransferMemory initialValue() {
            return new TransferMemory(Long.MAX_VALUE, Time.SYSTEM, () -> {});
        }
    };

    private final long step;
    private final Holdings holdings;
    private long promised;
    private long reading;

    TransferMemory(long limit, Time time, Runnable onShed) {
        this.step = limit / 12;
        this.holdings = new Holdings(limit, FREE_BYTES, STALL_NANOS, time, onShed);
    }

    /** That of the calling event loop. Any other thread gets one without a limit. */
    public static TransferMemory current() {
        return CURRENT.get();
    }

    void makeCurrent() {
        CURRENT.set(this);
    }

    /** To shed is to give up all that is measured. */
    public Holdings.Account open(LongSupplier measure, Runnable shed) {
        return holdings.open(measure, shed);
    }

    /** How much to read at once: halved for each twelfth of the limit in use, down to 8 KB. */
    public int readSize() {
        long total = holdings.total() + reading;
        return total < step ? MAX_READ : MAX_READ >> Math.min(3, total / step);
    }

    /** How much may wait for a peer before its source is paused. One more read can come on top of it. */
    int queueSize() {
        int read = readSize();
        return read < MAX_READ ? read / 2 : read;
    }

    /** The largest window for an HTTP/2 stream.  */
    public int windowSize() {
        return MAX_WINDOW >> Math.min(5, used() * 3 / 2 / step);
    }

    /** Whether a stream may have a larger window before it has shown that it needs one. */
    public boolean hasSpareWindow() {
        return used() < step;
    }

    /** What transfers hold, and what HTTP/2 peers may still send. */
    public long used() {
        return holdings.total() + promised;
    }

    /** Counts a change in the buffers of the reads that are under way. */
    void countReading(long change) {
        reading += change;
    }

    /** Counts a change in the bytes that HTTP/2 peers have been allowed to send. */
    public void promise(long change) {
        promised += change;
    }
}
