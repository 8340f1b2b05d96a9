"""The library `Media`: a `Phone`, whose calls carry audio and DTMF.

audio/      samples: G.711, tones, speech, WAV files. It knows nothing of RTP
streams/    one RTP stream each way, on a pair of sockets. It knows nothing of SIP
calls.py    gives each call of a `Phone` a stream, and makes that follow the dialog
checks/     what the procedures wait for
"""
