using DataPipe.Core.Hosting;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Templates;

/// <summary>A setting's text with placeholders. Immutable.</summary>
internal sealed class Template
{
    private readonly Setting _setting;

    private Template(Setting setting, IReadOnlyList<TemplatePart> parts)
    {
        _setting = setting;
        Parts = parts;
    }

    public IReadOnlyList<TemplatePart> Parts { get; }

    public IReadOnlyList<string> Parameters => NamesOf(PartKind.Parameter);

    public IReadOnlyList<string> EnvironmentNames => NamesOf(PartKind.Variable);

    public IReadOnlyList<string> Fields => NamesOf(PartKind.Field);

    /// <summary>Text with <c>{param:x}</c> and <c>{env:X}</c> only. Null if the setting is absent or has a mistake, which goes to the setting.</summary>
    public static Template? Compile(Setting setting)
    {
        var template = CompileWithFields(setting);
        if (template is not { Fields.Count: > 0 })
            return template;
        setting.Error(
            $"'{setting.Key}' is the same for all records, so it cannot hold a {{field}}. Use {{param:name}} or {{env:NAME}}; for a plain brace, write '{{{{'.",
            "InvalidTemplate"
        );
        return null;
    }

    /// <summary>As <see cref="Compile"/>, for a place that also takes <c>{field}</c> and knows how to escape it.</summary>
    public static Template? CompileWithFields(Setting setting)
    {
        if (setting.IsMap && setting.Value.AsMap is { Count: 1 } map && map.Values[0].IsNull)
        {
            setting.Error($"YAML reads an unquoted {{{map.Shape[0]}}} as a map. Put it in quotes.", "InvalidTemplate");
            return null;
        }

        return setting.Text() is { } text && TemplateParser.Parse(text, setting) is { } parts
            ? new Template(setting, parts)
            : null;
    }

    /// <summary>The text with parameters and variables filled in as they are.</summary>
    /// <exception cref="DataPipeException">One of them has no value.</exception>
    public string Expand(RunEnvironment environment) => string.Concat(Parts.Select(part => TextOf(part, environment)));

    /// <summary>The value of a part that is not a field.</summary>
    public Value ValueOf(TemplatePart part, RunEnvironment environment)
    {
        switch (part.Kind)
        {
            case PartKind.Variable:
                // Windows cannot tell an empty variable from an absent one, and an empty key is never what was meant.
                return environment.GetVariable(part.Text) is { Length: > 0 } variable
                    ? variable
                    : throw Error(
                        "MissingVariable",
                        $"The environment variable {part.Text} is not set. Set it, or name a file that has it with -EnvFile."
                    );
            case PartKind.Parameter:
                if (!environment.Parameters.TryFind(part.Text, out var value) || value.IsNull)
                    throw Error(
                        "MissingParameter",
                        $"The parameter '{part.Text}' has no value. Give it with -Parameter."
                    );
                if (part.IsSecret && !value.IsContainer)
                    environment.Secrets.Add(value.ToText());
                return value;
            default:
                return part.Text;
        }
    }

    public string TextOf(TemplatePart part, RunEnvironment environment) =>
        ValueOf(part, environment) is { IsContainer: false } value
            ? value.ToText()
            : throw Error(
                "InvalidTemplate",
                $"The parameter '{part.Text}' is a list or map, and only a single value fits here."
            );

    /// <summary>An error that names this template's place.</summary>
    public DataPipeException Error(string errorId, string reason) => _setting.Failure(errorId, reason);

    /// <summary>The template as it was written, with nothing filled in.</summary>
    public override string ToString() => _setting.Value.ToText();

    private string[] NamesOf(PartKind kind) =>
        [.. Parts.Where(part => part.Kind == kind).Select(part => part.Text).Distinct()];
}
