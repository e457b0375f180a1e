using DataPipe.Core.Rules;
using DataPipe.Core.Steps.Scripts;
using DataPipe.Core.Steps.Sql;

namespace DataPipe.Core.Pipelines;

/// <summary>What the names in a pipeline can stand for when it is built.</summary>
internal sealed record Catalogs(RuleCatalog Rules, ResolverRegistry Resolvers, SqlProviders SqlProviders)
{
    public static Catalogs BuiltIn => new(RuleCatalog.BuiltIn, new(), new());
}
