"""RTP and RTCP: types, their codec, and a port that can send a steady stream."""
