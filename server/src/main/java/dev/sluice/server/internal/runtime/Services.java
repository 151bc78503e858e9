package dev.sluice.server.internal.runtime;

import dev.sluice.config.internal.load.Environment;
import dev.sluice.config.internal.load.Loader;
import dev.sluice.core.internal.cache.SharedCache;
import dev.sluice.core.internal.call.HttpCalls;
import dev.sluice.core.internal.call.Writes;
import dev.sluice.core.internal.limit.CounterStore;
import dev.sluice.core.internal.state.StateRegistry;
import dev.sluice.core.internal.thread.Workers;
import dev.sluice.store.internal.memory.MemoryCounterStore;
import dev.sluice.store.internal.redis.Redis;
import dev.sluice.store.internal.rediscache.RedisCache;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** What policies share, and what outlives any one configuration. Making it opens no socket and starts no thread. */
public final class Services implements AutoCloseable {
    private final Workers workers;
    private final HttpCalls http;
    private final Writes writes = new Writes();
    private final Loader loader;
    private final CounterStore counters;
    private final @Nullable Redis redis;

    /** For a load that serves nothing: it touches no state folder. */
    public Services(Platform platform) {
        this(platform, new MemoryCounterStore(platform.time()), null);
    }

    Services(Platform platform, CounterStore counters, @Nullable Redis redis) {
        this.counters = counters;
        this.redis = redis;
        this.workers = new Workers("sluice-worker", Math.max(4, platform.threads()));
        this.http = new HttpCalls(platform.time());
        SharedCache cache = redis == null ? SharedCache.OFFLINE : new RedisCache(redis);
        Map<Class<?>, Object> byType = Map.of(
                CounterStore.class, counters, HttpCalls.class, http, Writes.class, writes, SharedCache.class, cache);
        this.loader = new Loader(new Environment(
                platform.variables(), platform.policyTypes(), new StateRegistry(), platform.time(), workers, byType));
    }

    public Loader loader() {
        return loader;
    }

    CounterStore counters() {
        return counters;
    }

    /** Null unless the gateway is serving with {@code store.redis}. */
    @Nullable
    Redis redis() {
        return redis;
    }

    public HttpCalls http() {
        return http;
    }

    public Writes writes() {
        return writes;
    }

    public Executor workers() {
        return workers;
    }

    @Override
    public void close() {
        workers.abort();
    }
}
