package dev.sluice.server.internal.runtime;

import dev.sluice.core.internal.state.InFlight;
import dev.sluice.core.internal.state.StateRegistry;
import dev.sluice.core.internal.thread.Workers;
import io.netty.util.concurrent.EventExecutor;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Holds the state of replaced configurations until their last exchanges have ended. */
final class RetiredState implements AutoCloseable {
    private final Set<StateRegistry.Lease> held = ConcurrentHashMap.newKeySet();

    /** A policy's state may block while it closes, so that is kept off the event loops. */
    private final Workers closer = new Workers("sluice-retire", 1, Integer.MAX_VALUE);

    void add(StateRegistry.Lease lease, InFlight exchanges, Iterable<EventExecutor> loops) {
        held.add(lease);
        exchanges.whenEnded(
                loops,
                () -> closer.execute(() -> {
                    held.remove(lease);
                    lease.close();
                }));
    }

    /** Call it after the event loops have ended. */
    @Override
    public void close() {
        closer.close();
        held.forEach(StateRegistry.Lease::close);
    }
}
