"""The network under the adapters: real sockets, or its imitation in memory."""
