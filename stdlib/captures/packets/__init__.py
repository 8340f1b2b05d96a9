"""Reads a pcap or pcapng file in one pass and in bounded memory. It knows nothing of SIP.

    with open(path, "rb") as file:
        for payload in reader.PayloadReader(file, warn=print):
            ...  # payload.frame, .time, .transport, .source, .destination, .data

files.py gives frames, links.py finds the IP packet in each, ip.py goes through IP and its tunnels,
and fragments.py and tcp.py put the pieces together.

The headers that every frame has are read with `struct`. dpkt's classes for them decode all inner
layers at once, which is several times slower and cannot stop at a fragment or a cut-off packet.
"""
