namespace DataPipe.Core.Calls;

/// <summary>
/// Keeps answers across runs: those that are found or not found, and of them only the kind and value.
/// The broker calls it from one thread at a time, and disposes of it.
/// </summary>
internal interface IAnswerCache : IDisposable
{
    /// <summary>
    /// The answers under these keys that have not expired at <paramref name="now"/> and were stored within
    /// <paramref name="maxAge"/>, so that shortening a step's <c>cache</c> takes effect at once.
    /// </summary>
    IReadOnlyDictionary<UInt128, Answer> Get(IReadOnlyList<UInt128> keys, DateTimeOffset now, TimeSpan maxAge);

    /// <summary>Adds or replaces answers. The name of the <paramref name="step"/> serves only to clear them by.</summary>
    void Put(string step, IReadOnlyList<KeyValuePair<UInt128, Answer>> answers, DateTimeOffset now, TimeSpan keepFor);
}
