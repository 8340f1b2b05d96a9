"""One RTP stream each way, on a pair of sockets. It needs no dialog:

    stream = Stream(environment())
    stream.open("127.0.0.1", [6000])
    stream.agree(Agreement.plain(("127.0.0.1", 7000)))
    stream.play(Replay(captured.read(file), repeats=False))  # or Playback, or Echo
    ...
    stream.close()

Little is done for each packet: all senders share one alarm, audio is encoded once, and what
arrives is decoded only while something listens.
"""
