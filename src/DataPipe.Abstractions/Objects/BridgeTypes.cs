using System.Collections;

namespace DataPipe;

/// <summary>An object that is written as its rows, under the key <c>items</c>.</summary>
public interface IItemsList
{
    object[] GetData();
}

/// <summary>An object that is written as <c>key</c>, <c>label</c> and <c>count</c>.</summary>
public interface IStatusCount
{
    string Key { get; }

    string Label { get; }

    int Count { get; }
}

/// <summary>An object that is written as <c>value</c>, <c>currency</c>, <c>html</c> and <c>isFree</c>.</summary>
public interface IPrice
{
    decimal Value { get; }

    string Currency { get; }

    string ToHtml();
}

/// <summary>One page of a list, counted from 1. It is written under the key <c>paginator</c>.</summary>
public sealed class Paginator
{
    public Paginator(long page, int itemsPerPage, long itemCount)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(itemsPerPage);
        ArgumentOutOfRangeException.ThrowIfNegative(itemCount);
        (ItemsPerPage, ItemCount) = (itemsPerPage, itemCount);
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

/// <summary>One text in several languages. It is written as the text for -Language.</summary>
public sealed class Translation
{
    public Translation(IDictionary texts)
    {
        var sorted = new SortedDictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (DictionaryEntry entry in texts)
            sorted[$"{entry.Key}"] = $"{entry.Value}";
        Texts = sorted;
    }

    public IReadOnlyDictionary<string, string> Texts { get; }

    /// <summary>The text for a language such as <c>de-AT</c>, else for <c>de</c>, else for <c>en</c>, else the first by name.</summary>
    public string? In(string language) =>
        Texts.GetValueOrDefault(language) ?? Texts.GetValueOrDefault(language.Split('-', '_')[0]) ?? Texts.GetValueOrDefault("en") ?? Texts.Values.FirstOrDefault();
}
