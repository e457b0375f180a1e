namespace DataPipe.Core.Matching;

/// <summary>The odds that the fields give for a match, and the pattern of their disagreement for <see cref="LookAlikes"/>.</summary>
internal readonly record struct Weight(double Odds, ulong Pattern)
{
    public double Probability => Odds / (1 + Odds);
}
