package dev.sluice.store.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.store.internal.redis.Redis.Script;
import dev.sluice.store.testing.TestRedis;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class RedisTest {
    static final Duration LONG = Duration.ofSeconds(5);
    static final Script COUNT = new Script("return {redis.call('INCR', KEYS[1])}");
    private static final Script PUBLISH = new Script("redis.call('PUBLISH', KEYS[1], ARGV[1]) return {ARGV[1]}");

    static Redis connect(String url) {
        return Redis.connect(TestRedis.options(url), List.of(COUNT));
    }

    static long count(Redis redis, String name) {
        return (Long) count(redis, name, LONG).join().get(0);
    }

    private static CompletableFuture<List<Object>> count(Redis redis, String name, Duration timeout) {
        return redis.run(COUNT, List.of(redis.key(name)), List.of(), timeout);
    }

    static void publish(Redis redis, String channel, String message) {
        byte[] bytes = message.getBytes(UTF_8);
        assertThat(redis.run(PUBLISH, List.of(redis.key(channel)), List.of(bytes), LONG)
                        .join()
                        .get(0))
                .isEqualTo(bytes);
    }

    @Test
    void runsScriptsInItsDatabaseEvenAfterTheyAreFlushed() {
        try (TestRedis server = TestRedis.start();
                Redis redis = connect(server.url() + "/3")) {
            assertThat(count(redis, "n")).isEqualTo(1);
            server.command("SCRIPT", "FLUSH");
            assertThat(count(redis, "n")).isEqualTo(2);
            assertThat(server.command("INFO", "keyspace"))
                    .asString()
                    .contains("db3:keys=1")
                    .doesNotContain("db0");
        }
    }

    @Test
    void aScriptsOwnErrorIsNoOutage() {
        try (TestRedis server = TestRedis.start();
                Redis redis = connect(server.url())) {
            server.command("SET", "sluice:n", "text");
            assertThatThrownBy(() -> count(redis, "n")).hasMessageContaining("not an integer");
            assertThat(redis.isUp()).isTrue();
        }
    }

    @Test
    void onlyTheFirstCommandWaitsForAFrozenServer() {
        try (TestRedis server = TestRedis.start();
                Redis redis = connect(server.url())) {
            server.freeze();
            assertThatThrownBy(count(redis, "first", Duration.ofMillis(50))::join)
                    .hasCauseInstanceOf(RedisUnavailableException.class);
            assertThat(count(redis, "later", LONG)).isCompletedExceptionally();
            server.thaw();
            await().until(redis::isUp);
            assertThat(count(redis, "later")).isEqualTo(1);
            assertThat(count(redis, "first")).isLessThanOrEqualTo(2);
        }
    }

    @Test
    void startsWhileTheServerIsFrozen() {
        try (TestRedis server = TestRedis.start()) {
            server.freeze();
            try (Redis redis = connect(server.url())) {
                assertThat(redis.isUp()).isFalse();
                server.thaw();
                await().until(redis::isUp);
                assertThat(count(redis, "n")).isEqualTo(1);
            }
        }
    }

    @Test
    void subscriptionsOutliveARestartAndNoThreadOutlivesClose() {
        List<String> heard = new CopyOnWriteArrayList<>();
        AtomicInteger returns = new AtomicInteger();
        try (TestRedis server = TestRedis.start();
                Redis redis = connect(server.url())) {
            redis.onUp(returns::incrementAndGet);
            redis.subscribe("news", heard::add);
            publish(redis, "news", "before");
            await().until(() -> heard.size() == 1);
            server.restart();
            await().until(() -> returns.get() > 0);
            publish(redis, "news", "after");
            await().untilAsserted(() -> assertThat(heard).containsExactly("before", "after"));
        }
        await().untilAsserted(() -> assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().matches(".*(sluice-redis|lettuce).*")));
    }

    @Test
    void aFullServerTakesNoWritesButStillServesReads() {
        try (TestRedis server = TestRedis.start();
                Redis redis = connect(server.url())) {
            assertThat(redis.takesWrites()).isTrue();

            server.command("CONFIG", "SET", "maxmemory", "1");
            await().until(() -> !redis.takesWrites());
            publish(redis, "news", "still served");

            server.command("CONFIG", "SET", "maxmemory", "0");
            await().until(redis::takesWrites);
            assertThat(server.command("DBSIZE")).isEqualTo(0L);
        }
    }

    @Test
    void aRefusedSubscriptionIsNoOutageAndStandsOnceItIsAllowed() {
        List<String> heard = new CopyOnWriteArrayList<>();
        AtomicInteger returns = new AtomicInteger();
        AtomicInteger gaps = new AtomicInteger();
        try (TestRedis server = TestRedis.start();
                Redis redis = connect(server.url())) {
            redis.onUp(returns::incrementAndGet);
            redis.onGap(gaps::incrementAndGet);
            server.command("ACL", "SETUSER", "default", "-subscribe");

            redis.subscribe("news", heard::add);
            assertThat(count(redis, "n")).isEqualTo(1);
            assertThat(gaps).hasPositiveValue();

            server.command("ACL", "SETUSER", "default", "+subscribe");
            server.awaitReply("sluice:news", "PUBSUB", "CHANNELS");
            publish(redis, "news", "allowed");
            await().until(() -> heard.contains("allowed"));
            assertThat(returns).hasValue(0);
        }
    }

    @Test
    void aSubscriptionComesBackByItselfAndEndsWithItsLastListener() {
        Consumer<String> listener = message -> {};
        AtomicInteger returns = new AtomicInteger();
        AtomicInteger gaps = new AtomicInteger();
        try (TestRedis server = TestRedis.start();
                Redis redis = connect(server.url())) {
            redis.onUp(returns::incrementAndGet);
            redis.onGap(gaps::incrementAndGet);
            redis.subscribe("news", listener);

            assertThat(server.command("CLIENT", "KILL", "TYPE", "pubsub")).isEqualTo(1L);
            await().until(() -> gaps.get() > 0);
            server.awaitReply("sluice:news", "PUBSUB", "CHANNELS");

            redis.unsubscribe("news", listener);
            server.awaitReply("[]", "PUBSUB", "CHANNELS");
            assertThat(returns).hasValue(0);
        }
    }

    @Test
    void aDemotedMasterIsDownUntilItTakesWritesAgain() {
        try (TestRedis server = TestRedis.start();
                TestRedis other = TestRedis.start();
                Redis redis = connect(server.url())) {
            server.command("REPLICAOF", "127.0.0.1", String.valueOf(other.port()));
            assertThatThrownBy(() -> count(redis, "n")).hasCauseInstanceOf(RedisUnavailableException.class);
            assertThat(redis.isUp()).isFalse();
            server.command("REPLICAOF", "NO", "ONE");
            await().until(redis::isUp);
            assertThat(count(redis, "n")).isEqualTo(1);
        }
    }
}
