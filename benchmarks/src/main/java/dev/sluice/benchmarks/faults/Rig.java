package dev.sluice.benchmarks.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.util.NetUtil;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.net.BindException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Owns a run's folder, ports and processes. The processes end with this JVM, on Ctrl-C and at the time limit too. */
final class Rig {
    static final InetAddress ADDRESS = NetUtil.LOCALHOST4;
    static final String HOST = ADDRESS.getHostAddress();
    static final Path ROOT = Path.of(System.getProperty("sluice.root", "."));

    private final Path folder;
    private final List<Process> processes = new ArrayList<>();
    // Below Linux's ephemeral range, so that no connection takes a port while its server is down.
    private int nextPort = ThreadLocalRandom.current().nextInt(20_000, 32_000);
    private @Nullable LoopbackTls tls;
    private boolean ended;

    Rig(String name, Duration limit) throws IOException {
        folder = Files.createTempDirectory(Files.createDirectories(ROOT.resolve("benchmarks/target")), name + "-");
        System.err.println("Logs are in " + folder);
        Runtime.getRuntime().addShutdownHook(new Thread(this::endAll));
        CompletableFuture.delayedExecutor(limit.toSeconds(), TimeUnit.SECONDS).execute(() -> {
            System.err.println("The run did not end within " + limit.toSeconds() + " s.");
            System.exit(1);
        });
    }

    Path file(String name) {
        return folder.resolve(name);
    }

    synchronized LoopbackTls tls() throws IOException, InterruptedException {
        if (tls == null) {
            tls = LoopbackTls.generate(this);
        }
        return tls;
    }

    synchronized int freePort() throws IOException {
        while (true) {
            try (ServerSocket probe = new ServerSocket(nextPort++, 1, ADDRESS)) {
                return probe.getLocalPort();
            } catch (BindException taken) {
                if (nextPort > 32_767) {
                    throw taken;
                }
            }
        }
    }

    /** Its output is added to NAME.log. */
    synchronized Process start(String name, ProcessBuilder command) throws IOException {
        if (ended) {
            throw new IOException("The run is over.");
        }
        Process process = command.redirectErrorStream(true)
                .redirectOutput(Redirect.appendTo(file(name + ".log").toFile()))
                .start();
        processes.removeIf(old -> !old.isAlive());
        processes.add(process);
        return process;
    }

    /** Starts a server, and waits until it listens. */
    Process serve(String name, ProcessBuilder command, int port) throws IOException, InterruptedException {
        Process process = start(name, command);
        while (process.isAlive()) {
            try {
                new Socket(ADDRESS, port).close();
                return process;
            } catch (ConnectException notYet) {
                Thread.sleep(100);
            }
        }
        throw new IOException(name + " did not start: see " + file(name + ".log"));
    }

    /** Runs a command to its end, and returns its output. */
    String run(String name, String... command) throws IOException, InterruptedException {
        Path output = file(name + ".log");
        Files.deleteIfExists(output);
        if (start(name, new ProcessBuilder(command)).waitFor() != 0) {
            throw new IOException(command[0] + " failed: see " + output);
        }
        return Files.readString(output);
    }

    List<String> log(String name) throws IOException {
        return Files.readAllLines(file(name + ".log"), ISO_8859_1);
    }

    static String jdkTool(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }

    private synchronized void endAll() {
        ended = true;
        processes.forEach(process -> process.destroyForcibly().onExit().join());
    }
}
