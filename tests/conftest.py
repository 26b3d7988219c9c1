from tests.cast import *  # noqa: F403
from tests.servers import *  # noqa: F403
from tests.service import *  # noqa: F403
