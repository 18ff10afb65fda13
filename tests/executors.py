from concurrent.futures import ThreadPoolExecutor


class Counting(ThreadPoolExecutor):
    """Keeps the future of every job that it was given."""

    futures = ()

    def submit(self, *job):
        self.futures += (super().submit(*job),)
        return self.futures[-1]
