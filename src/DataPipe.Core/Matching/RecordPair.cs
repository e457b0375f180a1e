namespace DataPipe.Core.Matching;

/// <summary>Two records by their numbers, the earlier first.</summary>
internal readonly record struct RecordPair(int First, int Second);
