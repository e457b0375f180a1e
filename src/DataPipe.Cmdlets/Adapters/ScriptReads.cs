using System.Management.Automation.Language;

namespace DataPipe.Cmdlets.Adapters;

/// <summary>Finds out from a script's syntax which fields of <c>$_</c> it reads.</summary>
internal static class ScriptReads
{
    private static readonly HashSet<string> Harmless = new(["Propose", "Reject", "Parameters"], StringComparer.OrdinalIgnoreCase);

    // Members that every object has, and that see the whole record.
    private static readonly HashSet<string> Intrinsic = new(["psobject", "psbase", "psextended", "psadapted", "Keys", "Values"], StringComparer.OrdinalIgnoreCase);

    /// <summary>Null if the script may see more: it hands <c>$_</c> on whole, computes a member's name, or reads the record through <c>$Context</c>.</summary>
    public static IReadOnlyList<string>? Of(ScriptBlock script)
    {
        List<string> fields = [];
        foreach (var variable in script.Ast.FindAll(node => node is VariableExpressionAst, searchNestedScriptBlocks: true).Cast<VariableExpressionAst>())
        {
            var member = variable.Parent is MemberExpressionAst { Member: StringConstantExpressionAst constant } access && access.Expression == variable ? constant.Value : null;
            switch (variable.VariablePath.UserPath.ToUpperInvariant())
            {
                case "_" or "PSITEM" when member is not null && variable.Parent is not InvokeMemberExpressionAst && !Intrinsic.Contains(member):
                    fields.Add(member);
                    break;
                case "_" or "PSITEM":
                case "CONTEXT" when member is null || !Harmless.Contains(member):
                    return null;
            }
        }

        return fields;
    }
}
