package dev.sluice.core.internal.call;

import static java.util.Objects.requireNonNull;

import dev.sluice.core.internal.body.BodySource;
import dev.sluice.core.internal.exchange.GatewayExchange;
import dev.sluice.core.internal.exchange.GatewayRequest;
import dev.sluice.core.internal.exchange.GatewayResponse;
import dev.sluice.core.internal.grpc.Grpc;
import dev.sluice.core.internal.grpc.GrpcDialect;
import dev.sluice.core.internal.grpc.GrpcStatus;
import dev.sluice.core.internal.grpc.StatusReader;
import dev.sluice.core.internal.http.Failures;
import dev.sluice.core.internal.path.RequestPath;
import dev.sluice.core.internal.port.Connector;
import dev.sluice.core.internal.port.Handle;
import dev.sluice.core.internal.port.IncomingResponse;
import dev.sluice.core.internal.port.OutgoingRequest;
import dev.sluice.core.internal.text.Durations;
import dev.sluice.core.internal.time.Time;
import dev.sluice.core.internal.upstream.Retry;
import dev.sluice.core.internal.upstream.Target;
import dev.sluice.core.internal.upstream.Timeouts;
import dev.sluice.core.internal.upstream.Turn;
import dev.sluice.core.internal.upstream.Upstream;
import dev.sluice.core.internal.websocket.Handshake;
import dev.sluice.core.internal.websocket.Tunnel;
import dev.sluice.policy.Expression;
import dev.sluice.policy.Failure;
import dev.sluice.policy.FailureCode;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.util.concurrent.EventExecutor;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gets one response from an upstream: chooses a target, and tries again where that is safe. */
public final class UpstreamCall implements Handle, Connector.Listener, WatchedBody.Listener {
    private static final Failure NO_TARGET =
            FailureCode.NO_HEALTHY_UPSTREAM.failure("No server of the upstream is available.");

    /** How long a gRPC head waits for what follows it. Some callers take the head of a quiet stream as a signal. */
    private static final Duration MAX_HEAD_WAIT = Duration.ofSeconds(1);

    private final GatewayExchange exchange;
    private final Upstream upstream;
    private final Retry retry;
    private final Timeouts timeouts;
    private final Outbound outbound;
    private final EventExecutor loop;
    private final Time time;
    private final Listener listener;
    private final String pathAndQuery;
    private final String hashKey;
    private final @Nullable Upload upload;
    private final @Nullable Tunnel tunnel;
    private final boolean isGrpc;
    private final @Nullable LoginScope loginScope;
    private final Resends resends = new Resends();
    private @Nullable String authorization;
    private List<Target> tried = List.of();
    private @Nullable Turn turn;
    private @Nullable Handle attempt;
    private @Nullable WatchedBody watched;
    private GatewayExchange.@Nullable Checkpoint beforeResponse;
    private Time.@Nullable Timer pause;
    private Time.@Nullable Timer total;
    private Time.@Nullable Timer callersDeadline;
    private long startNanos;
    private boolean cancelled;

    /** Hears of the call as a whole. A failure can follow the response, while its body is still on the way. */
    public interface Listener {
        /** The path is below the target's own. */
        void onTry(Target target, String pathAndQuery);

        /** The try has failed, and another will follow. Its response, if it had one, is about to be dropped. */
        void onRetry(String reason);

        void onInterim(HttpResponseStatus status, HttpHeaders headers);

        void onResponse(GatewayResponse response);

        void onFailure(Failure failure);
    }

    /**
     * Prepares the call.
     *
     * @throws FailureException if the path cannot be rewritten, or {@code hashBy} has no value
     */
    public UpstreamCall(
            GatewayExchange exchange, Upstream upstream, Outbound outbound, EventExecutor loop, Listener listener) {
        this.exchange = exchange;
        this.upstream = upstream;
        this.retry = upstream.options().retry();
        this.timeouts = TimeoutOverrides.apply(exchange, upstream.options().timeouts());
        this.outbound = outbound;
        this.loop = loop;
        this.time = outbound.time();
        this.listener = listener;
        GatewayRequest request = exchange.request();
        this.pathAndQuery = pathAndQuery(exchange, upstream);
        this.isGrpc = GrpcDialect.of(request) != GrpcDialect.NONE;
        this.loginScope = LoginScope.of(exchange, upstream);
        Expression hashBy = upstream.options().hashBy();
        this.hashKey = hashBy == null ? "" : hashBy.text(exchange);
        this.upload = request.hasBody()
                ? new Upload(
                        request.source(),
                        request.headers(),
                        request.length(),
                        retry.mayRepeat(request.method()),
                        exchange.account().lease(),
                        this::fail)
                : null;
        this.tunnel = request.incoming().upgrade() && upload == null ? new Tunnel(timeouts.idle(), time, loop) : null;
    }

    /** What goes below a target's URL. */
    public static String pathAndQuery(GatewayExchange exchange, Upstream upstream) {
        GatewayRequest request = exchange.request();
        boolean strip = requireNonNull(exchange.api()).stripListenPath() && !upstream.isGrpc();
        String postedTo = request.postedTo();
        return postedTo != null
                ? upstream.rewrite(RequestPath.parse(postedTo), null)
                : upstream.rewrite(strip ? request.pathBelowApi() : request.wholePath(), request.queryOrNull());
    }

    /** Null unless the request is a WebSocket handshake. */
    public @Nullable Tunnel tunnel() {
        return tunnel;
    }

    @Override
    public void start() {
        startNanos = time.nanos();
        if (!timeouts.total().isZero()) {
            total = time.schedule(loop, timeouts.total().toNanos(), this::onTotalTimeout);
        }
        long allowed =
                upstream.maySpeakHttp2() ? Grpc.timeoutNanos(exchange.request().headers()) : -1;
        if (allowed >= 0) {
            // The caller chooses this, so it says nothing about the target's health.
            callersDeadline = time.schedule(loop, allowed, () -> fail(Failures.UPSTREAM_TIMEOUT));
        }
        if (upstream.tokens() == null) {
            begin(upstream.authorization());
            return;
        }
        ClientCredentials.headerFor(upstream, outbound.http(), time).whenCompleteAsync(this::onToken, loop);
    }

    private void onToken(@Nullable String header, @Nullable Throwable thrown) {
        if (cancelled) {
            return;
        }
        if (thrown != null) {
            fail(Failures.UPSTREAM_FAILED.withReason(
                    "no access token: " + Failures.unwrap(thrown).getMessage()));
        } else {
            begin(header);
        }
    }

    private void begin(@Nullable String header) {
        authorization = header;
        Turn resumed = loginScope == null ? null : loginScope.resume(time);
        turn = resumed != null ? resumed : upstream.choose(tried, hashKey, time);
        if (turn == null) {
            fail(NO_TARGET);
        } else {
            send();
        }
    }

    @Override
    public void cancel() {
        cancelled = true;
        if (tunnel != null) {
            tunnel.cancel();
        }
        endTurn();
        if (total != null) {
            total.cancel();
        }
        if (callersDeadline != null) {
            callersDeadline.cancel();
        }
        if (upload != null) {
            upload.cancel();
        }
    }

    @Override
    public void onInterim(HttpResponseStatus status, HttpHeaders headers) {
        listener.onInterim(status, headers);
    }

    @Override
    public void onResponse(IncomingResponse response) {
        int status = response.status().code();
        if (loginScope != null) {
            loginScope.onResponse(response);
        }
        if (status == 401 && upstream.tokens() != null) {
            upstream.tokens().reject(requireNonNull(authorization), time.nanos());
        }
        StatusReader grpc = isGrpc && status == 200 ? new StatusReader(status, response.headers()) : null;
        GrpcStatus early = grpc == null ? null : GrpcStatus.of(response.headers());
        Turn answering = requireNonNull(turn);
        if (status >= 500) {
            answering.judge(false, time);
        }
        if (status == 101) {
            onUpgraded(response);
        } else if (early != null) {
            if (onGrpcStatus(early)) {
                return;
            }
        } else if (retry.coversStatus(status)) {
            answering.judge(true, time);
            if (retryAfterHead("status " + status)) {
                return;
            }
        }
        if (early == null
                && status != 101
                && (grpc != null || retry.coversBody() || upstream.options().circuitBreaker() != null)) {
            watch(response, grpc);
        } else {
            if (early == null) {
                answering.judge(true, time);
            }
            forgetUpload();
            deliver(response, response.body());
        }
    }

    private void watch(IncomingResponse response, @Nullable StatusReader grpc) {
        requireNonNull(turn).answered(time);
        watched = new WatchedBody(response.body(), turn, time, grpc, this);
        boolean coversStatus = grpc != null && retry.coversAnyStatus();
        if (!(coversStatus || retry.coversBody()) || tried.size() >= retry.count() || !maySendAgain()) {
            forgetUpload();
            deliver(response, watched);
            return;
        }
        beforeResponse = exchange.checkpoint();
        if (coversStatus && (upload == null || upload.hasEnded())) {
            PeekedBody peeked = new PeekedBody(watched, body -> deliver(response, body));
            pause = time.schedule(loop, MAX_HEAD_WAIT.toNanos(), peeked::handOver);
            peeked.peek();
        } else {
            deliver(response, watched);
        }
    }

    private void deliver(IncomingResponse head, BodySource body) {
        exchange.outcome().setUpstreamNanos(time.nanos() - startNanos);
        listener.onResponse(GatewayResponse.of(head, body, exchange.request().upstreamMethod()));
    }

    /** A response's head leaves for the client, so no try can follow. */
    public void commit() {
        beforeResponse = null;
        forgetUpload();
        if (watched != null) {
            watched.commit();
        }
    }

    private void forgetUpload() {
        if (upload != null) {
            upload.onLastTry();
        }
    }

    @Override
    public boolean onBroken(Retry.Trigger cause, String reason) {
        return retry.when().contains(cause) && retryAfterHead(reason);
    }

    @Override
    public boolean onGrpcStatus(GrpcStatus status) {
        // A caller's own deadline says nothing about the target's health, and a further try could not meet it.
        boolean callersDoing = status == GrpcStatus.DEADLINE_EXCEEDED && callersDeadline != null;
        if (!callersDoing) {
            requireNonNull(turn).judge(!status.isServerFault(), time);
            if (retry.coversStatus(status.httpStatus()) && retryAfterHead("gRPC status " + status)) {
                return true;
            }
        }
        exchange.set(Grpc.STATUS, status);
        return false;
    }

    /** Returns false if the present response must stand. */
    private boolean retryAfterHead(String reason) {
        GatewayExchange.Checkpoint checkpoint = beforeResponse;
        if ((watched != null && checkpoint == null) || !maySendAgain() || !tryAgain()) {
            return false;
        }
        listener.onRetry(reason);
        if (checkpoint != null) {
            beforeResponse = null;
            exchange.rollBack(checkpoint);
            exchange.outcome().setUpstreamNanos(-1);
        }
        return true;
    }

    private void onUpgraded(IncomingResponse response) {
        if (total != null) {
            total.cancel();
        }
        Handshake.hideUnofferedSubprotocol(exchange.request().headers(), response.headers());
    }

    @Override
    public void onFault(Connector.Fault fault, String reason) {
        Turn failed = requireNonNull(turn);
        if (canRestart() && resends.allowAfter(fault, failed.target().endpoint(), maySendAgain())) {
            listener.onRetry(reason);
            send();
            return;
        }
        failed.judge(false, time);
        if (allowsRetry(fault) && tryAgain()) {
            listener.onRetry(reason);
        } else {
            fail(fault.failure(failed.target().url() + ": " + reason));
        }
    }

    private void onTotalTimeout() {
        // A client that is slow to upload must not be able to open the breaker.
        boolean streaming = watched != null && watched.isCommitted();
        if (turn != null && attempt != null && !streaming && (upload == null || upload.hasEnded())) {
            turn.judge(false, time);
        }
        fail(Failures.UPSTREAM_TIMEOUT.withReason(
                "the total timeout of " + Durations.format(timeouts.total()) + " passed"));
    }

    private boolean allowsRetry(Connector.Fault fault) {
        Set<Retry.Trigger> when = retry.when();
        return switch (fault) {
            // This try sent nothing, so neither the method nor the body's size matters.
            case CONNECT_FAILED -> when.contains(Retry.Trigger.CONNECT_FAILURE);
            case REFUSED, RECYCLED, HTTP_1_1_REQUIRED -> when.contains(Retry.Trigger.CONNECT_FAILURE) && canRestart();
            case CONNECT_TIMEOUT ->
                when.contains(Retry.Trigger.CONNECT_FAILURE) || when.contains(Retry.Trigger.TIMEOUT);
            case STALE_CONNECTION, RESET -> when.contains(Retry.Trigger.RESET) && maySendAgain();
            case TIMEOUT -> when.contains(Retry.Trigger.TIMEOUT) && maySendAgain();
            case MALFORMED -> false;
        };
    }

    private boolean maySendAgain() {
        return retry.mayRepeat(exchange.request().method()) && canRestart();
    }

    private boolean canRestart() {
        return upload == null || upload.canRestart();
    }

    /** Returns false, and leaves the present try as it is, if no retry or no target is left. */
    private boolean tryAgain() {
        if (tried.size() >= retry.count()) {
            return false;
        }
        tried = Stream.concat(tried.stream(), Stream.of(requireNonNull(turn).target()))
                .toList();
        Turn next = upstream.choose(tried, hashKey, time);
        if (next == null) {
            return false;
        }
        endTurn();
        turn = next;
        resends.onRetry();
        exchange.outcome().countRetry();
        pause = time.schedule(loop, retry.delay().toNanos(), this::send);
        return true;
    }

    private void send() {
        Target target = requireNonNull(turn).target();
        exchange.outcome().setTarget(target);
        listener.onTry(target, pathAndQuery);
        GatewayRequest request = exchange.request();
        // A copy keeps the upstream's secret out of the reach of templates and logs.
        HttpHeaders headers = authorization == null
                ? request.headers()
                : request.headers().copy().set(HttpHeaderNames.AUTHORIZATION, authorization);
        String subprotocol = upstream.options().subprotocol();
        // A target that speaks only HTTP/2 gets a handshake as an ordinary GET.
        Tunnel offered = target.endpoint().assumesHttp2() ? null : tunnel;
        if (offered != null && subprotocol != null) {
            headers = headers.copy().set(HttpHeaderNames.SEC_WEBSOCKET_PROTOCOL, subprotocol);
        }
        OutgoingRequest outgoing = new OutgoingRequest(
                target.endpoint(),
                request.upstreamMethod(),
                authorityFor(target),
                target.url().resolve(pathAndQuery),
                headers,
                offered != null ? offered.toUpstream() : upload == null ? null : upload.nextTry(),
                request.length(),
                timeouts,
                resends.needFreshConnection(),
                resends.needHttp1(),
                loginScope == null ? null : loginScope.loginAt(target),
                offered != null);
        Attempts traced = outbound.attempts();
        attempt = traced == null
                ? outbound.connector().prepare(loop, outgoing, this)
                : traced.prepare(exchange, loop, outgoing, this);
        attempt.start();
    }

    /** A Host that a policy has set wins over both the client's and the target's. */
    private String authorityFor(Target target) {
        String host = exchange.request().headers().get(HttpHeaderNames.HOST);
        if (host == null || host.isEmpty()) {
            return target.url().authority();
        }
        return upstream.options().preserveHost()
                        || !host.equals(exchange.request().incoming().authority())
                ? host
                : target.url().authority();
    }

    private void endTurn() {
        watched = null;
        if (pause != null) {
            pause.cancel();
        }
        if (attempt != null) {
            attempt.cancel();
            attempt = null;
        }
        if (turn != null) {
            turn.end();
            turn = null;
        }
    }

    private void fail(Failure failure) {
        if (exchange.outcome().upstreamNanos() < 0) {
            exchange.outcome().setUpstreamNanos(time.nanos() - startNanos);
        }
        listener.onFailure(failure);
    }
}
