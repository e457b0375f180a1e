using DataPipe.Core.Engine.Counts;

namespace DataPipe.Tests.Engine;

public sealed class RecordCountsTests
{
    [Fact]
    public void Counts_that_do_not_balance_are_an_error()
    {
        var counts = new RecordCounts
        {
            Read = 10,
            Added = 3,
            Written = 6,
            Rejected = 2,
            Filtered = 1,
            Merged = 4,
        };
        Assert.Null(counts.FindImbalance());

        counts.Add(new RecordCounts { Read = 1 });
        Assert.Equal("CountsDoNotBalance", counts.FindImbalance().ErrorId);
    }
}
