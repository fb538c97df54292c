using CsCheck;
using Multidrop.Tags;

namespace Multidrop.Tests.Tags;

public sealed class PendingQueueTests
{
    [Fact]
    public void ItGivesWhatAPlainQueueWouldAcrossItsChunks() => Gen.Int[-600, 600].Array[1, 20].Sample(steps =>
    {
        var (queue, plain, number) = (new PendingQueue(), new Queue<long>(), 0L);
        foreach (var step in steps)
        {
            for (var i = 0; i < step; i++)
            {
                plain.Enqueue(++number);
                queue.Enqueue(new(number, "d", "subject", default));
            }

            for (var i = 0; i > step && plain.TryDequeue(out var expected); i--)
                Assert.Equal((expected, expected), (queue.Oldest.Number, queue.Dequeue().Number));
            Assert.Equal(plain.Count, queue.Count);
        }
    });
}
