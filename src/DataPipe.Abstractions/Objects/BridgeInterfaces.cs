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
