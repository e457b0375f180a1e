namespace DataPipe.Core.Matching;

/// <summary>What one field added to a link.</summary>
/// <param name="Likeness">In words, such as "one typing error"; null if a side is blank.</param>
/// <param name="Bits">For the link if positive, against it if negative. Each bit doubles the odds.</param>
/// <param name="IsSwapped">The value was found in another name field.</param>
internal readonly record struct MatchEvidence(string? Likeness, double Bits, bool IsSwapped)
{
    public static MatchEvidence[] Of(MatchModel model, Evidence evidence) =>
        [
            .. model.Table.Fields.Select(
                (field, at) =>
                    new MatchEvidence(
                        evidence.Likenesses[at].IsBlank
                            ? null
                            : field.Comparer.Levels[evidence.Likenesses[at].Level].Words,
                        Math.Log2(evidence.Ratios[at]),
                        evidence.Swap.PartnerOf(at) != at
                    )
            ),
        ];
}
