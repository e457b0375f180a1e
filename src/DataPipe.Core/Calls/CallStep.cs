namespace DataPipe.Core.Calls;

/// <summary>A collector, as the broker sees it.</summary>
/// <param name="Price">Of one attempt at one call.</param>
/// <param name="CacheFor">How long answers are kept across runs; null for not at all.</param>
internal sealed record CallStep(string Name, CallSource Source, decimal Price, TimeSpan? CacheFor);
