using DataPipe.Core.Calls;
using DataPipe.Core.Hosting;
using DataPipe.Core.Pipelines;
using DataPipe.Core.Rules;

namespace DataPipe.Core.Steps.Lookup;

/// <summary>A table that has a cost, such as licensed data: each distinct key is charged like a call.</summary>
internal sealed class PricedTable(Step step, KeyReader keys, LookupTable table) : ImmediateSource
{
    private readonly string _identity = Digest.Of(step.Setting[step.Kind.Name].Value);

    public override Call Prepare(Scope scope)
    {
        var key = keys.Read(scope, new RuleLog()).Detach();
        return new Call(Call.KeyOf("lookup", step.Name, _identity, key), key);
    }

    protected override Answer Answer(Call call) => table.Find((Value)call.Request!) is [var row] ? new Answer(AnswerKind.Found, row) : new Answer(AnswerKind.NotFound);
}
