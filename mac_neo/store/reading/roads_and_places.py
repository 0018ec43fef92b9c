"""The name under which streets.py imports the reader."""

from mac_neo.store.reading.dataset_reader import DatasetReader

Survey = DatasetReader
