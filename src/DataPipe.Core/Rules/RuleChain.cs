using System.Text.RegularExpressions;
using DataPipe.Core.Hosting;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Rules;

/// <summary>A compiled list of rules. Immutable, and safe between threads unless it <see cref="NeedsCallerThread"/>.</summary>
internal sealed class RuleChain
{
    private readonly RuleStage[] _stages;
    private readonly RuleUse _use;
    private readonly RuleNeeds _needs;
    private readonly bool _nullable;

    // True when running the rules twice does no harm: they log nothing themselves, run no user code and match no pattern that could time out.
    private readonly bool _isPure;

    internal RuleChain(RuleStage[] stages, RuleUse use, RuleNeeds needs)
    {
        _stages = stages;
        _use = use;
        _needs = needs;
        _nullable = Array.Exists(stages, stage => stage.Descriptor.SkipsNull);
        _isPure = !_nullable && Array.TrueForAll(stages, stage => stage.IsPure);
    }

    /// <summary>True when a user's script block or class is inside.</summary>
    public bool NeedsCallerThread => _needs.CallerThread;

    /// <summary>The other fields of the record that the rules read.</summary>
    public IReadOnlyList<string> FieldsRead => _needs.Fields;

    public IReadOnlyList<string> Parameters => _needs.Parameters;

    public IReadOnlyList<string> EnvironmentNames => _needs.EnvironmentNames;

    /// <summary>True when a script may read any field, whatever <see cref="FieldsRead"/> says.</summary>
    public bool ReadsWholeRecord => _needs.WholeRecord;

    public IEnumerable<RuleDescriptor> Rules => _stages.Select(stage => stage.Descriptor);

    /// <summary>Compiles any form of spec. Mistakes are reported to <paramref name="spec"/>, never thrown.</summary>
    public static RuleChain Compile(Setting spec, RuleUse use, RuleCatalog catalog, string? context = null) =>
        new RuleCompiler(catalog, use, context, new RuleNeeds()).Compile(spec);

    /// <summary>Runs the rules; false if any failed. A rule that fails leaves the value as it found it.</summary>
    [MethodImpl(Hot.Inline)]
    public bool Apply(ref Value value, Scope scope, FieldPath field, RuleLog log) =>
        Apply(ref value, new RuleCall(scope, field.Name, log));

    [MethodImpl(Hot.Path)]
    public bool Apply(ref Value value, in RuleCall call)
    {
        try
        {
            if (_isPure && call.Log is { Changes: null, Trace: null } && TryPass(ref value, call))
                return true;
        }
        catch (DataPipeException)
        {
            // Met again below, where it is reported.
        }

        return ApplyInFull(ref value, call);
    }

    // Most values pass, and need no books kept. One that does not is left as it was, to go through the rules again.
    [MethodImpl(Hot.Path | MethodImplOptions.NoInlining)]
    private bool TryPass(ref Value value, in RuleCall call)
    {
        var current = value;
        foreach (var stage in _stages)
        {
            var judged = current;
            if (stage.Run(ref stage.Rewrites ? ref current : ref judged, call) is not null)
                return false;
        }

        if (_use != RuleUse.Validate)
            current.StoreIn(ref value);
        return true;
    }

    [MethodImpl(Hot.Path)]
    private bool ApplyInFull(ref Value value, in RuleCall call)
    {
        var failures = 0;
        var current = value;
        foreach (var stage in _stages)
        {
            if (_nullable && current.IsNull)
                break;
            var result = current;
            call.Log.Trace?.Add((call.Field, stage.Descriptor.Name));
            Exception? thrown = null;
            string? cause;
            try
            {
                cause = stage.Run(ref result, call);
            }
            catch (Exception error) when (error is DataPipeException or RegexMatchTimeoutException)
            {
                thrown = error;
                cause = RuleCall.Logged;
            }

            if (cause is null)
            {
                if (stage.Rewrites)
                {
                    if (call.Log.Changes is not null && _use != RuleUse.Validate)
                        stage.LogChange(current, result, call);
                    current = result;
                }

                continue;
            }

            stage.LogFailure(current, cause, thrown, call);
            if (++failures == call.Log.MaxFailures || _use == RuleUse.Clean || stage.Halts || call.Log.HaltOnError)
                break;
        }

        if (_use != RuleUse.Validate)
            value = current;
        return failures == 0;
    }
}
