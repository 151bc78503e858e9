package dev.sluice.core.internal.upstream;

import dev.sluice.policy.option.Default;
import dev.sluice.policy.option.Doc;
import java.time.Duration;

/** How long to wait for a target. Zero is for ever. */
public record Timeouts(
        @Doc("To find, connect to and greet a target.") @Default("5s")
        Duration connect,

        @Doc("The longest silence while a response is due.") @Default("30s")
        Duration read,

        @Doc("The longest time that a target may take none of the request.") @Default("30s")
        Duration write,

        @Doc("The longest silence on an open event stream, gRPC stream or WebSocket.") @Default("1h")
        Duration idle,

        @Doc("The whole call, with its retries and the response body.") @Default("0")
        Duration total) {
    public static Timeouts allOf(Duration timeout) {
        return new Timeouts(timeout, timeout, timeout, timeout, timeout);
    }
}
