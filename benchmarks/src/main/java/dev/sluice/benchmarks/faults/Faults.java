package dev.sluice.benchmarks.faults;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/** Disturbs two upstreams, Redis and the configuration, each on a thread of its own. */
final class Faults {
    static final List<String> VICTIMS = List.of("first", "second");

    private final List<UpstreamProcess> victims;
    private final RedisProcess redis;
    private final GatewayFolder folder;
    private final GatewayProcess gateway;
    private final SplittableRandom seeds;
    private final Map<String, Integer> counts = new ConcurrentSkipListMap<>();

    private interface Fault {
        /** Does the harm, repairs it, and returns its name. */
        String strike(SplittableRandom random) throws IOException, InterruptedException;
    }

    Faults(
            List<UpstreamProcess> victims,
            RedisProcess redis,
            GatewayFolder folder,
            GatewayProcess gateway,
            SplittableRandom seeds) {
        this.gateway = gateway;
        this.victims = victims;
        this.redis = redis;
        this.folder = folder;
        this.seeds = seeds;
    }

    /** Returns with everything repaired. */
    void accompany(Load load, Duration length) throws IOException, InterruptedException, ExecutionException {
        ExecutorService threads = Executors.newCachedThreadPool();
        CountDownLatch over = new CountDownLatch(1);
        List<Future<?>> running = new ArrayList<>();
        for (UpstreamProcess victim : victims) {
            running.add(threads.submit(repeat(over, 2, 8, random -> disturb(victim, random))));
        }
        running.add(threads.submit(repeat(over, 5, 15, random -> {
            redis.killFor(between(0, 3, random));
            return "Redis restarts";
        })));
        running.add(threads.submit(repeat(over, 1, 1, random -> reconfigure())));
        try {
            load.runFor(length);
        } finally {
            over.countDown();
            threads.shutdown();
        }
        for (Future<?> faults : running) {
            faults.get();
        }
    }

    Map<String, Integer> counts() {
        return counts;
    }

    private Callable<Boolean> repeat(CountDownLatch over, int shortestRest, int longestRest, Fault fault) {
        SplittableRandom random = seeds.split();
        return () -> {
            while (!over.await(between(shortestRest, longestRest, random).toMillis(), TimeUnit.MILLISECONDS)) {
                counts.merge(fault.strike(random), 1, Integer::sum);
            }
            return true;
        };
    }

    /** The gateway refuses files that never stand still, so on busy cores a change waits for the one before. */
    private String reconfigure() throws IOException {
        if (!isLastChangeLive()) {
            return "changes put off";
        }
        folder.change();
        return "configuration changes";
    }

    /** Returns false if the last change is not live after half a minute. */
    boolean awaitLastChange() throws IOException, InterruptedException {
        for (int i = 0; i < 300 && !isLastChangeLive(); i++) {
            Thread.sleep(100);
        }
        return isLastChangeLive();
    }

    private boolean isLastChangeLive() throws IOException {
        return gateway.metric("sluice_config_reloads_total{result=\"success\"") >= folder.changes();
    }

    /** A freeze may be shorter or longer than the gateway's timeouts. */
    private String disturb(UpstreamProcess victim, SplittableRandom random) throws IOException, InterruptedException {
        int choice = random.nextInt(5);
        if (choice < 2) {
            victim.freezeFor(between(1, 2 * folder.timeoutSeconds, random));
            return "freezes";
        }
        if (choice == 2) {
            victim.freeze();
            Thread.sleep(between(0, 3, random).toMillis());
        }
        victim.killFor(between(0, 2, random));
        return choice == 2 ? "kills while frozen" : "kills";
    }

    private static Duration between(int fewestSeconds, int mostSeconds, SplittableRandom random) {
        return Duration.ofMillis(random.nextInt(fewestSeconds * 1000, mostSeconds * 1000 + 1));
    }
}
