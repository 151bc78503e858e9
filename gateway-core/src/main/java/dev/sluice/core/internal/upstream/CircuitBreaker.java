package dev.sluice.core.internal.upstream;

import dev.sluice.policy.option.Default;
import dev.sluice.policy.option.Doc;
import dev.sluice.policy.option.Range;
import java.time.Duration;

/** Stops calling a target that keeps failing. */
public record CircuitBreaker(
        @Doc("How many 5xx responses, gRPC server errors and transport failures in a row open it.")
        @Default("5")
        @Range(min = 1, max = 1_000_000)
        int failures,

        @Doc("How long it stays open before one request may probe the target.") @Default("30s")
        Duration openFor) {}
