namespace DataPipe.Core.Matching;

/// <summary>A record's tie to another record, or to a table's row.</summary>
/// <param name="IsAnswer">A person said so.</param>
internal readonly record struct Link(int Other, float Probability, bool IsAnswer = false);

/// <summary>A pair that a person should look at, and whether it ended in one cluster.</summary>
internal readonly record struct DoubtfulPair(RecordPair Pair, float Probability, bool IsJoined);

/// <summary>A person's word on whether two records are one thing.</summary>
internal readonly record struct PairAnswer(RecordPair Pair, bool IsSame);
