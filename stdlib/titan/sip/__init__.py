"""The port SIPmsg_PT, and the external functions of SIPmsg_Types."""
