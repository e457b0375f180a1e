using System.Collections;
using System.Numerics;
using DataPipe.Cmdlets.Adapters;
using DataPipe.Core.DotEnv;
using DataPipe.Core.Hosting;
using DataPipe.Core.Secrets;

namespace DataPipe.Cmdlets.DotEnv;

/// <summary>Turns resolved values into the objects that scripts see, with their types and processors applied.</summary>
/// <param name="processors">Name patterns, each with one or more processor names or script blocks.</param>
internal sealed class VariableMaker(IDictionary? processors)
{
    private readonly List<EnvProcessor> _processors = processors is null ? [] : [.. Read(processors)];

    public bool DetectTypes { get; init; } = true;

    public bool ShowSecrets { get; init; }

    public DotEnvVariable Make(EnvValue value)
    {
        var (type, typed) = EnvProcessor.TryApply(_processors, value, out var processed)
            ? (TypeOf(processed), processed)
            : Detect(value.Text);
        return new DotEnvVariable
        {
            Name = value.Name,
            Value = value.Text,
            TypedValue = typed,
            Type = type,
            Source = value.File.IsCached ? "cache" : Path.GetFileName(value.File.Path!),
            File = value.File.Path!,
            Line = value.Entry.Line,
            Overridden = value.Overridden,
            IsSecret = value.IsSecret,
            IsEncrypted = value.Entry.IsEncrypted,
            DisplayValue = OneLine.Of(EnvSecrets.Mask(value.Text, value.IsSecret && !ShowSecrets)),
        };
    }

    private static IEnumerable<EnvProcessor> Read(IDictionary processors) =>
        from entry in PSObjects.Entries(processors)
        from step in LanguagePrimitives.GetEnumerable(entry.Value)?.Cast<object?>() ?? [entry.Value]
        select PSObjects.Unwrap(step) is ScriptBlock block
            ? new EnvProcessor(entry.Name, text => Run(block, text))
            : EnvProcessor.Named(entry.Name, LanguagePrimitives.ConvertTo<string>(step));

    private static object? Run(ScriptBlock block, string text)
    {
        try
        {
            var results = new PowerShellScript(block).Invoke(text, [], text);
            return results.Count > 1 ? results.ToArray() : PSObjects.Unwrap(results.SingleOrDefault());
        }
        catch (ScriptException error)
        {
            // A failed cast quotes its input.
            var redactor = new Redactor();
            redactor.Add(text);
            throw new FormatException($"The processor failed: {redactor.Redact(error.Message)}");
        }
    }

    private static DotEnvType TypeOf(object? item) =>
        item switch
        {
            null => DotEnvType.Null,
            bool => DotEnvType.Boolean,
            sbyte or byte or short or ushort or int or uint or long or ulong or BigInteger => DotEnvType.Integer,
            float or double or decimal => DotEnvType.Float,
            IDictionary or PSObject => DotEnvType.Json,
            IList => DotEnvType.Array,
            _ => DotEnvType.String,
        };

    private (DotEnvType, object?) Detect(string text) =>
        DetectTypes && EnvTypes.Detect(text) is (not DotEnvType.String and var type, var value)
            ? (type, new ObjectWriter().ToObject(value))
            : (DotEnvType.String, text);
}
