package dev.sluice.core.internal.upstream;

/** The version of HTTP to speak to a target. */
public enum HttpVersion {
    AUTO("auto"),
    HTTP_1_1("1.1"),
    HTTP_2("2");

    private final String text;

    HttpVersion(String text) {
        this.text = text;
    }

    public static HttpVersion parse(String text) {
        for (HttpVersion version : values()) {
            if (version.text.equalsIgnoreCase(text)) {
                return version;
            }
        }
        throw new IllegalArgumentException("invalid value '" + text + "': use one of auto, 1.1, 2");
    }

    @Override
    public String toString() {
        return text;
    }
}
