using System.Text.Json.Nodes;

namespace Multidrop.Web.Api;

/// <summary>
/// The OpenAPI document: openapi.json, joined with each TOPIC.openapi.json beside it. A test holds it to the routes.
/// </summary>
internal static class ApiDescription
{
    public static ReadOnlyMemory<byte> Json { get; } = Assemble();

    private static ReadOnlyMemory<byte> Assemble()
    {
        JsonObject document = [];
        foreach (var (_, bytes) in BuiltInFiles.In("openapi/").OrderBy(file => file.Name != "openapi.json"))
            Join(document, JsonNode.Parse(bytes)?.AsObject() ?? []);
        return Reply.Json(json =>
        {
            foreach (var (name, part) in document)
            {
                json.WritePropertyName(name);
                part?.WriteTo(json);
            }
        });
    }

    private static void Join(JsonObject whole, JsonObject part)
    {
        foreach (var (name, value) in part)
        {
            if (whole[name] is JsonObject known && value is JsonObject more)
                Join(known, more);
            else
                whole.Add(name, value?.DeepClone());
        }
    }
}
