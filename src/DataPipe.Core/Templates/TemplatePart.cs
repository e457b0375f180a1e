using DataPipe.Core.Secrets;

namespace DataPipe.Core.Templates;

internal enum PartKind
{
    Literal,
    Parameter,
    Variable,
    Field,
}

/// <summary>A run of plain text, or the name in one placeholder.</summary>
internal readonly record struct TemplatePart(PartKind Kind, string Text)
{
    public bool IsSecret => Kind == PartKind.Variable || (Kind == PartKind.Parameter && SecretNames.Matches(Text));
}
