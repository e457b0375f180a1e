using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Security;
using System.Text;
using DataPipe.Core.Formats.Json;
using DataPipe.Core.Objects.Types;
using DataPipe.Core.Secrets;

namespace DataPipe.Core.Objects.Writing;

// Objects that are not written member by member.
internal sealed partial class ValueMapper
{
    private Value? Special(object item, TypeModel model, Holder holder)
    {
        if (item is Task or Stream or Delegate or TextReader or TextWriter or WaitHandle)
            return model.Type.ToString();
        if (!model.IsFramework)
            return null;
        if (item is SecureString secure)
            return _options.Reveal?.Invoke(secure) ?? Redactor.Mask;
        if (
            item is StringBuilder or MemberInfo or Assembly or CultureInfo
            || model.Type.Name is "SemanticVersion" or "Regex" or "MailAddress" or "IPEndPoint"
            || _host.IsScript(model.Type)
        )
            return StringForm(item);
        if (
            model.Type.Namespace is "System.Text.Json" or "System.Text.Json.Nodes" or "System.Xml" or "System.Xml.Linq"
            && Document(item) is { } document
        )
            return document;

        // A file has a folder, which has a root, which has a root. So a live object inside another is only named.
        var named =
            holder == Holder.LiveObject
            && model.IsLive
            && (model.Kind == TypeKind.Class ? model.HasStringForm : item is not ICollection);
        return named ? StringForm(item) : default(Value?);
    }

    private Value? Document(object item) =>
        item switch
        {
            System.Text.Json.JsonElement element => FromJson(element.GetRawText()),
            System.Text.Json.JsonDocument document => FromJson(document.RootElement.GetRawText()),
            System.Text.Json.Nodes.JsonNode node => FromJson(node.ToJsonString()),
            System.Xml.XmlNode node => node.OuterXml,
            System.Xml.Linq.XNode node => node.ToString(),
            _ => default(Value?),
        };

    // Going through the shell's objects applies the options and the depth limit.
    private Value FromJson(string text) => Map(_host.ToObject(JsonFormat.Parse(text)), Holder.None);

    private Value StringForm(object item) =>
        _members.HideInside(_host.Run(_path, "ToString", () => Convert.ToString(item, CultureInfo.InvariantCulture)));

    private Value? Bridged(object item) =>
        _options.Bridges == Bridges.None ? default(Value?) : _host.Run(_path, "The bridge", () => item switch
                {
                    Translation text when Uses(Bridges.Translation) => text.In(_options.Language),
                    Paginator page when Uses(Bridges.Paginator, "paginator") => Shaped(
                        ("page", page.Page),
                        ("pageCount", page.PageCount),
                        ("itemCount", page.ItemCount),
                        ("itemsPerPage", page.ItemsPerPage),
                        ("firstPage", page.FirstPage),
                        ("lastPage", page.LastPage),
                        ("isFirstPage", page.IsFirstPage),
                        ("isLastPage", page.IsLastPage)
                    ),
                    IStatusCount status when Uses(Bridges.StatusCount) => Shaped(
                        ("key", status.Key),
                        ("label", status.Label),
                        ("count", status.Count)
                    ),
                    IItemsList list when Uses(Bridges.ItemsList, "items") => MapItems(
                        list.GetData() ?? [],
                        Holder.None
                    ),
                    IPrice price when Uses(Bridges.Price) => Shaped(
                        ("value", price.Value.ToString("0.00##########################", CultureInfo.InvariantCulture)),
                        ("currency", price.Currency),
                        ("html", price.ToHtml()),
                        ("isFree", price.Value == 0)
                    ),
                    _ => default(Value?),
                });

    private bool Uses(Bridges bridge, string? key = null) =>
        _options.Bridges.HasFlag(bridge)
        && (
            key is null || KeyNames.Alike(_path.Key ?? "", key)
                ? true
                : throw _path.Error(
                    "MisplacedBridge",
                    $"By convention, this {bridge} must stand under the key '{key}'."
                )
        );

    private Value Shaped(params (string Name, Value Value)[] members) =>
        ValueMap.Of([.. members.Select(member => (_names[member.Name], member.Value))]);
}
