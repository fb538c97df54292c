using Multidrop.Drivers;

namespace Multidrop.Serving;

/// <summary>A driver's operations as plain data, the same for <c>call</c>, the API and the live page.</summary>
internal static class OperationJson
{
    public static IEnumerable<object> Of(IEnumerable<OperationInfo> operations) => operations.Select(info => new
    {
        info.Name,
        info.Effect,
        info.Summary,
        Arguments = info.Arguments.Select(argument => new
        {
            argument.Name,
            Form = argument.Hint,
            Required = !argument.IsOptional,
            Default = argument.DefaultText,
        }),
    });
}
