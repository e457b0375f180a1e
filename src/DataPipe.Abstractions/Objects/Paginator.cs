namespace DataPipe;

/// <summary>One page of a list, counted from 1. It is written under the key <c>paginator</c>.</summary>
public sealed class Paginator
{
    public Paginator(long page, int itemsPerPage, long itemCount)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(itemsPerPage);
        ArgumentOutOfRangeException.ThrowIfNegative(itemCount);
        ItemsPerPage = itemsPerPage;
        ItemCount = itemCount;
        Page = Math.Clamp(page, FirstPage, LastPage);
    }

    public long Page { get; }

    public long PageCount => (ItemCount / ItemsPerPage) + (ItemCount % ItemsPerPage == 0 ? 0 : 1);

    public long ItemCount { get; }

    public int ItemsPerPage { get; }

    public long FirstPage { get; } = 1;

    public long LastPage => Math.Max(PageCount, FirstPage);

    public bool IsFirstPage => Page == FirstPage;

    public bool IsLastPage => Page == LastPage;
}
