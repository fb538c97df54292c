// These tests wait for their clusters nearly all the time, so more of them can run at once than there are cores.
[assembly: CollectionBehavior(MaxParallelThreads = 12)]
