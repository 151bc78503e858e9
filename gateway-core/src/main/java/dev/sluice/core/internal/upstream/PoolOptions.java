package dev.sluice.core.internal.upstream;

import dev.sluice.policy.option.Default;
import dev.sluice.policy.option.Doc;
import java.time.Duration;

/** How long a connection to a target is kept. Zero is no limit. */
public record PoolOptions(
        @Doc("How long an unused connection is kept. Set it below the target's own keep-alive timeout.") @Default("60s")
        Duration idle,

        @Doc("The age at which a connection takes no more requests; `0` is no limit.") @Default("0")
        Duration maxAge) {
    public static final PoolOptions DEFAULT = new PoolOptions(Duration.ofSeconds(60), Duration.ZERO);

    public boolean isTooOld(long ageNanos) {
        return !maxAge.isZero() && ageNanos >= maxAge.toNanos();
    }

    /** How long a connection of this age may now stay unused, or zero for no limit. */
    public long restNanos(long ageNanos) {
        if (maxAge.isZero()) {
            return idle.toNanos();
        }
        long left = Math.max(1, maxAge.toNanos() - ageNanos);
        return idle.isZero() ? left : Math.min(idle.toNanos(), left);
    }
}
