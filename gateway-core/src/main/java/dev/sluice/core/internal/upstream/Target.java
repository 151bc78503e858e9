package dev.sluice.core.internal.upstream;

/** One server of an upstream. */
public final class Target {
    private final TargetUrl url;
    private final Endpoint endpoint;
    private final int weight;
    private final boolean backup;
    private final long hash;
    private final TargetState state;

    Target(UpstreamOptions.TargetOptions options, Endpoint endpoint, TargetState state) {
        this.url = options.url();
        this.endpoint = endpoint;
        this.backup = options.backup();
        this.hash = Balancer.hash(url.withoutQuery());
        this.weight = options.weight();
        this.state = state;
    }

    public TargetUrl url() {
        return url;
    }

    public Endpoint endpoint() {
        return endpoint;
    }

    public TargetState state() {
        return state;
    }

    int weight() {
        return weight;
    }

    public boolean isBackup() {
        return backup;
    }

    long hash() {
        return hash;
    }
}
