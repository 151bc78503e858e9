package dev.sluice.transport.internal.io;

/**
 * The event that says that the peer has stopped sending. Unlike Netty's own, it can come ahead of bytes that are still
 * unread. Only the native transports give it.
 */
public enum PeerShutdown {
    EVENT
}
