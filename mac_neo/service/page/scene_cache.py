"""Keeps the latest scenes, so that dragging and saving need no second search."""

import secrets
import threading

from mac_neo.errors import NotFoundError
from mac_neo.service.page.scene import Scene

MOST_SCENES = 16
MOST_BYTES = 256 * 2**20


class SceneCache:
    """Forgets the least recently used scenes first, and never the newest."""

    def __init__(self, most_scenes: int = MOST_SCENES, most_bytes: int = MOST_BYTES) -> None:
        self._most_scenes, self._most_bytes = most_scenes, most_bytes
        self._scenes: dict[str, Scene] = {}
        self._lock = threading.Lock()

    def put(self, scene: Scene) -> str:
        key = secrets.token_urlsafe(16)
        with self._lock:
            self._scenes[key] = scene
            while len(self._scenes) > 1 and self._overfull():
                del self._scenes[next(iter(self._scenes))]
        return key

    def get(self, key: str) -> Scene:
        with self._lock:
            if key not in self._scenes:
                raise NotFoundError("The service no longer holds this answer. Search again.")
            self._scenes[key] = self._scenes.pop(key)
            return self._scenes[key]

    def _overfull(self) -> bool:
        scenes = self._scenes.values()
        return len(scenes) > self._most_scenes or sum(scene.nbytes for scene in scenes) > self._most_bytes
