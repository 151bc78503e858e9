package dev.sluice.transport.internal.pool;

import dev.sluice.core.internal.port.Connector;
import dev.sluice.core.internal.port.Handle;
import dev.sluice.core.internal.port.OutgoingRequest;
import dev.sluice.core.internal.time.Time;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The pools of one event loop. */
final class LoopPools {
    private final Dialer dialer;
    private final Names names;
    private final Time time;

    /** A shared pool is found by its endpoint, and a login's pool only by that login. */
    private final Map<Object, Pool> pools = new ConcurrentHashMap<>();

    LoopPools(Dialer dialer, Names names, Time time) {
        this.names = names;
        this.dialer = dialer;
        this.time = time;
    }

    Handle prepare(OutgoingRequest request, Connector.Listener listener) {
        Object key = request.login() != null ? request.login() : request.endpoint();
        Pool pool = pools.get(key);
        if (pool == null) {
            pool = new Pool(
                    request.endpoint(), request.login(), dialer, names, time, unused -> pools.remove(key, unused));
            pools.put(key, pool);
        }
        return pool.prepare(request, listener);
    }

    /** Any thread may ask. */
    PoolSize size() {
        return pools.values().stream().map(Pool::size).reduce(PoolSize.EMPTY, PoolSize::plus);
    }
}
