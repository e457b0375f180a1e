namespace DataPipe.Tests.Values;

public class EditDistanceTests
{
    [Theory]
    [InlineData("kitten", "sitting", 3)]
    [InlineData("form", "from", 1)]
    [InlineData("ca", "abc", 3)]
    [InlineData("", "abc", 3)]
    public void Each_typing_error_counts_as_one(string a, string b, int errors) =>
        Assert.Equal(errors, EditDistance.Between(a, b));

    [Fact]
    public void The_band_agrees_with_the_whole_table_up_to_any_limit()
    {
        var random = new Random(1);
        for (var round = 0; round < 20_000; round++)
        {
            var a = new string(random.GetItems<char>("abc", random.Next(10)));
            var b = new string(random.GetItems<char>("abc", random.Next(10)));
            var limit = random.Next(6);
            Assert.Equal(Math.Min(WholeTable(a, b), limit + 1), EditDistance.UpTo(a, b, limit));
        }
    }

    private static int WholeTable(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                cost[i, j] = i + j;
                if (i == 0 || j == 0)
                    continue;
                var replaced = cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                cost[i, j] = Math.Min(replaced, Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
            }
        }
        return cost[a.Length, b.Length];
    }
}
