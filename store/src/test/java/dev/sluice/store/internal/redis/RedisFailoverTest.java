package dev.sluice.store.internal.redis;

import static dev.sluice.store.internal.redis.RedisTest.connect;
import static dev.sluice.store.internal.redis.RedisTest.count;
import static dev.sluice.store.internal.redis.RedisTest.publish;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.store.testing.TestRedis;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class RedisFailoverTest {
    private static final Duration ELECTION = Duration.ofSeconds(30);

    /** One in the slots of each node, in order. */
    private static final List<String> KEYS = List.of("{b}", "{c}", "{a}");

    @Test
    void followsSentinelToTheReplicaPastASentinelThatIsGone() {
        try (TestRedis.Group group = TestRedis.sentinel();
                TestRedis gone = TestRedis.start()) {
            gone.kill();
            try (Redis redis = connect(group.url().replace("://", "://" + gone.address() + ","))) {
                assertThat(count(redis, "n")).isEqualTo(1);
                group.nodes().get(1).awaitReply("1", "GET", "sluice:n");
                group.nodes().get(0).kill();
                await().until(() -> !redis.isUp());
                await().atMost(ELECTION).until(redis::isUp);
                assertThat(count(redis, "n")).isEqualTo(2);
            }
        }
    }

    @Test
    void leavesAReplacedMasterThatStillTakesWrites() {
        AtomicInteger returns = new AtomicInteger();
        try (TestRedis.Group group = TestRedis.sentinel();
                Redis redis = connect(group.url())) {
            redis.onUp(returns::incrementAndGet);
            group.nodes().get(2).awaitReply("OK", "SENTINEL", "FAILOVER", "main");
            await().atMost(ELECTION).until(() -> returns.get() > 0);
            assertThat(count(redis, "n")).isEqualTo(1);
            assertThat(group.nodes().get(1).command("GET", "sluice:n")).isEqualTo("1");
        }
    }

    @Test
    void reconnectsToTheMasterWhileEverySentinelIsDown() {
        AtomicInteger returns = new AtomicInteger();
        try (TestRedis master = TestRedis.start();
                TestRedis sentinel = TestRedis.start(
                        "sentinel monitor main " + master.address().replace(':', ' ') + " 1");
                Redis redis = connect("redis-sentinel://" + sentinel.address() + "#main")) {
            redis.onUp(returns::incrementAndGet);
            sentinel.kill();

            master.command("CLIENT", "KILL", "TYPE", "normal");

            await().until(() -> returns.get() > 0);
            assertThat(count(redis, "n")).isEqualTo(1);
        }
    }

    @Test
    void findsAClusterFromOneNodeAndGoesOnWhenThatNodeFreezes() {
        List<String> heard = new CopyOnWriteArrayList<>();
        try (TestRedis.Group cluster = TestRedis.cluster();
                TestRedis replica = TestRedis.clusterNode()) {
            TestRedis first = cluster.nodes().get(0);
            cluster.nodes()
                    .forEach(node -> replica.command("CLUSTER", "MEET", "127.0.0.1", String.valueOf(node.port())));
            replica.awaitReply("OK", "CLUSTER", "REPLICATE", (String) first.command("CLUSTER", "MYID"));
            replica.awaitReply("master_link_status:up", "INFO", "replication");
            cluster.nodes().forEach(node -> node.awaitReply("slave", "CLUSTER", "NODES"));

            try (Redis listed = connect(cluster.url())) {
                KEYS.forEach(key -> assertThat(count(listed, key)).isEqualTo(1));
                for (TestRedis node : cluster.nodes().subList(0, 2)) {
                    node.command("CONFIG", "SET", "maxmemory", "1");
                    await("one full master is enough").until(() -> !listed.takesWrites());
                    node.command("CONFIG", "SET", "maxmemory", "0");
                    await().until(listed::takesWrites);
                }
            }
            try (Redis redis = connect(first.url())) {
                redis.subscribe("news", heard::add);
                cluster.nodes().forEach(node -> node.command("SCRIPT", "FLUSH"));
                KEYS.forEach(key -> assertThat(count(redis, key)).isEqualTo(2));
                cluster.nodes()
                        .forEach(node -> assertThat(node.command("DBSIZE")).isEqualTo(1L));

                first.freeze();
                await().until(() -> !redis.isUp());
                await().atMost(ELECTION).until(redis::isUp);
                cluster.nodes().stream()
                        .skip(1)
                        .forEach(node -> node.awaitReply("cluster_state:ok", "CLUSTER", "INFO"));
                KEYS.forEach(key -> assertThat(count(redis, key)).isEqualTo(3));
                publish(redis, "news", "after");
                await().untilAsserted(() -> assertThat(heard).containsExactly("after"));
            }
        }
    }
}
