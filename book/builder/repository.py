"""The links to the repository and to Binder, which appear only once there is an address."""

import os
import re
from collections.abc import Mapping
from typing import Any

from sphinx.errors import ConfigError

_ADDRESS = re.compile(r"https://(github\.com|gitlab\.com)/[\w.-]+/[\w.-]+")
_OTHER_LAUNCHERS = ("colab_url", "deepnote_url", "jupyterhub_url", "thebe")


def theme_options(options: Mapping[str, Any]) -> dict[str, object]:
    """The theme's link options, from _config.yml or else from BRM_REPOSITORY and BRM_BRANCH."""
    address = options.get("repository_url")
    branch = options.get("repository_branch")
    if not address:
        address = os.environ.get("BRM_REPOSITORY")
        branch = os.environ.get("BRM_BRANCH") or branch
    if not address:
        buttons = options.get("launch_buttons", {})
        wanted = [name for name in _OTHER_LAUNCHERS if buttons.get(name)]
        if wanted:
            raise ConfigError(
                f"launch_buttons.{wanted[0]} needs repository.url; give it in _config.yml"
            )
        return {"launch_buttons": {}}
    address = address.rstrip("/").removesuffix(".git")
    if not _ADDRESS.fullmatch(address):
        raise ConfigError(
            "the repository's url must be https://github.com/OWNER/NAME, or the same at "
            f"gitlab.com, for its links to work; got {address!r}"
        )
    return {
        "repository_url": address,
        "repository_branch": branch,
        "use_repository_button": True,
    }
