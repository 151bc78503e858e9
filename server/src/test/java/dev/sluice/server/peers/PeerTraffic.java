package dev.sluice.server.peers;

import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.function.ThrowingConsumer;
import org.opentest4j.MultipleFailuresError;

/** Runs calls side by side, and reports the failure of each. */
final class PeerTraffic {
    private static final int CALLERS = 4;
    private static final int RELOADS = 3;
    private static final int ROUNDS_BETWEEN_RELOADS = 40;
    private static final int MAX_ROUNDS = 10_000;

    private PeerTraffic() {}

    static void overEachProtocol(ThrowingConsumer<PeerProtocol> work) {
        together(Stream.of(PeerProtocol.values()).map(protocol -> () -> {
            try {
                work.accept(protocol);
            } catch (Exception | AssertionError e) {
                throw new AssertionError(protocol + ": " + e, e);
            }
        }));
    }

    /** Several callers on each protocol repeat a round of calls, while the peer closes each connection after ten. */
    static void whileRecycling(PeerProcess peer, Consumer<PeerProtocol> round) throws Exception {
        peer.reload(10);
        try {
            repeat(round, done -> done < 15);
        } finally {
            peer.reload();
        }
    }

    /** The same, from before the peer's first reload until after its last. */
    static void whileReloading(PeerProcess peer, Consumer<PeerProtocol> round) {
        AtomicInteger rounds = new AtomicInteger();
        AtomicBoolean over = new AtomicBoolean();
        Executable reloads = () -> {
            try {
                for (int i = 0; i <= RELOADS; i++) {
                    int goal = rounds.get() + ROUNDS_BETWEEN_RELOADS;
                    PeerRig.await("calls go on").until(() -> rounds.get() >= goal);
                    if (i < RELOADS) {
                        peer.reload();
                    }
                }
            } finally {
                over.set(true);
            }
        };
        Executable calls = () ->
                repeat(round.andThen(protocol -> rounds.incrementAndGet()), done -> !over.get() && done < MAX_ROUNDS);
        together(Stream.of(calls, reloads));
    }

    private static void repeat(Consumer<PeerProtocol> round, IntPredicate goesOn) {
        overEachProtocol(protocol -> together(Collections.<Executable>nCopies(CALLERS, () -> {
                    for (int done = 0; goesOn.test(done); done++) {
                        round.accept(protocol);
                    }
                })
                .stream()));
    }

    private static void together(Stream<Executable> tasks) {
        List<Throwable> failures = new CopyOnWriteArrayList<>();
        List<CompletableFuture<Void>> running = tasks.map(task -> CompletableFuture.runAsync(
                        () -> {
                            try {
                                task.execute();
                            } catch (Throwable failure) {
                                failures.add(failure);
                            }
                        },
                        work -> new Thread(work).start()))
                .toList();
        running.forEach(CompletableFuture::join);
        if (!failures.isEmpty()) {
            throw new MultipleFailuresError("Calls failed", failures);
        }
    }
}
