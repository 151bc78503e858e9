package dev.sluice.transport.internal.pool;

import dev.sluice.core.internal.port.Connector;
import dev.sluice.core.internal.port.Handle;
import dev.sluice.core.internal.port.OutgoingRequest;
import dev.sluice.core.internal.time.Time;
import dev.sluice.core.internal.upstream.Endpoint;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** The pools of one event loop. */
final class LoopPools {
    private final Dialer dialer;
    private final Names names;
    private final Time time;
    private final Consumer<Endpoint> onSilent;
    private final Map<Object, Pool> pools = new ConcurrentHashMap<>();

    LoopPools(Dialer dialer, Names names, Time time, Consumer<Endpoint> onSilent) {
        this.onSilent = onSilent;
        this.names = names;
        this.dialer = dialer;
        this.time = time;
    }

    Handle prepare(OutgoingRequest request, Connector.Listener listener) {
        Object key = Pool.keyOf(request.endpoint(), request.login());
        Pool pool = pools.get(key);
        if (pool == null) {
            pool = new Pool(request.endpoint(), request.login(), dialer, names, time, this);
            pools.put(key, pool);
        }
        return pool.prepare(request, listener);
    }

    void drop(Object key, Pool unused) {
        pools.remove(key, unused);
    }

    void onSilent(Endpoint endpoint) {
        onSilent.accept(endpoint);
    }

    /** Any thread may call it. */
    void probeSilentSessions(Endpoint endpoint) {
        Pool pool = pools.get(endpoint);
        if (pool != null && !dialer.loop().isShuttingDown()) {
            dialer.loop().execute(pool.http2()::probeSilentSessions);
        }
    }

    /** Any thread may ask. */
    PoolSize size() {
        return pools.values().stream().map(Pool::size).reduce(PoolSize.EMPTY, PoolSize::plus);
    }
}
