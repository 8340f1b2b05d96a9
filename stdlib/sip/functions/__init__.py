"""The external functions of SIP_Stack, where each is described."""

from pyttcn.stdlib.sip.functions.agents import *  # noqa: F403
from pyttcn.stdlib.sip.functions.automatic_replies import *  # noqa: F403
from pyttcn.stdlib.sip.functions.dialogs import *  # noqa: F403
from pyttcn.stdlib.sip.functions.faults import *  # noqa: F403
from pyttcn.stdlib.sip.functions.media import *  # noqa: F403
from pyttcn.stdlib.sip.functions.messages import *  # noqa: F403
from pyttcn.stdlib.sip.functions.sync_points import *  # noqa: F403
from pyttcn.stdlib.sip.functions.timing import *  # noqa: F403
