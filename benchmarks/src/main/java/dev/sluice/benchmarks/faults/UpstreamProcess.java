package dev.sluice.benchmarks.faults;

import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** An {@link UpstreamMain} that can be killed, frozen, and started again on the same ports. */
final class UpstreamProcess {
    /** The one that is never disturbed, so that a healthy target exists for the whole of every call. */
    static final String STEADY = "steady";

    final String name;
    final int http1;
    final int http2;
    final int grpc;
    final int http1Tls;
    final int http2Tls;
    final int grpcTls;
    private final Rig rig;
    private Process process;

    UpstreamProcess(Rig rig, String name) throws IOException, InterruptedException {
        this.rig = rig;
        this.name = name;
        http1 = rig.freePort();
        http2 = rig.freePort();
        grpc = rig.freePort();
        http1Tls = rig.freePort();
        http2Tls = rig.freePort();
        grpcTls = rig.freePort();
        process = launch();
    }

    List<Integer> ports() {
        return List.of(http1, http2, grpc, http1Tls, http2Tls, grpcTls);
    }

    private Process launch() throws IOException, InterruptedException {
        ProcessBuilder command = new ProcessBuilder(
                Rig.jdkTool("java"),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-XX:-UsePerfData",
                "-Xmx512m",
                "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
                "-Dio.netty.leakDetection.level=disabled",
                "-cp",
                System.getProperty("java.class.path"),
                UpstreamMain.class.getName(),
                name,
                rig.tls().pem().toString());
        ports().forEach(port -> command.command().add(port.toString()));
        return rig.serve(name, command, http1);
    }

    void killFor(Duration pause) throws IOException, InterruptedException {
        process.destroyForcibly().waitFor();
        Thread.sleep(pause.toMillis());
        process = launch();
    }

    void freezeFor(Duration pause) throws IOException, InterruptedException {
        freeze();
        Thread.sleep(pause.toMillis());
        signal("CONT");
    }

    void freeze() throws IOException, InterruptedException {
        signal("STOP");
    }

    private void signal(String signal) throws IOException, InterruptedException {
        rig.run(name + "-signal", "sh", "-c", "kill -" + signal + " " + process.pid());
    }
}
