package dev.sluice.store.internal.sqlite;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Carries counters, rate limits included, from one process's store to another's. */
public final class CounterTransfer {
    private static final int USUAL_ENTRIES = 64;

    private CounterTransfer() {}

    /**
     * Counters in the entry format of the file.
     *
     * @param whole whether they are totals, or what was counted since the export before
     */
    public record Parcel(boolean durable, boolean whole, byte[] entries) {}

    /** Requests may go on counting: what this export misses is in the next. */
    public static List<Parcel> export(SqliteCounterStore store, boolean whole) {
        List<Parcel> parcels = new ArrayList<>();
        for (boolean durable : new boolean[] {true, false}) {
            Batch batch = new Batch(USUAL_ENTRIES);
            store.memory().export(durable, whole, batch::add);
            byte[] entries = batch.bytes();
            if (entries.length > 0) {
                parcels.add(new Parcel(durable, whole, entries));
            }
        }
        return parcels;
    }

    public static void take(SqliteCounterStore store, Parcel parcel) throws IOException {
        if (parcel.durable()) {
            // Opened later, the store would put the file's older counts over these.
            store.open();
        }
        boolean understood = Batch.unpack(parcel.entries(), (id, tally) -> {
            if (tally != null) {
                store.memory().merge(id, parcel.durable(), parcel.whole(), tally);
            }
        });
        if (!understood) {
            throw new IOException("it sent a counter that makes no sense");
        }
    }
}
