namespace DataPipe.Core.Engine.Packing;

/// <summary>Lists as stored data holds them.</summary>
internal static class StoredLists
{
    public static Value ListOf<T>(IEnumerable<T> items, Func<T, Value> convert) =>
        Value.List(items.Select(convert).ToArray());

    public static Value FromTexts(IEnumerable<string> texts) => ListOf(texts, Value.Text);

    public static string[] ToTexts(Value list) => [.. list.AsList.Select(text => text.AsString)];
}
