using System.Diagnostics;

namespace Multidrop.Product.Tests.Rules;

/// <summary>Tries <c>.ci/update-api</c> on a small repository of its own.</summary>
public sealed class ShippedApiTests : IDisposable
{
    private const string Release = """
        mkdir -p .ci hocon src/Lib/{Api,Plain,Storage} && cp "$1" .ci/ && touch .ci/shipped-api.sha256
        printf '%s\n' 'Lib.Pump' 'Lib.Pump.Pump() -> void' 'Lib.Pump.Stop() -> void' > $new
        printf '%s\n' 'link {' '  baud = 9600' '}' > hocon/reference.conf
        printf '%s\n' '[Operation("dose", Effect.Read, "")]' 'record Dose(int Grams) : X;' '"--json" "multidrop.link"' > $code
        printf '%s\n' 'Work.Command("read", "");' 'Raise("dosed", ("batch", Of(x)), ("lot", 1));' >> $code
        echo '{"paths": {"/tags": {"get": {"parameters": [{"name": "limit"}]}}}}' > src/Lib/Api/openapi.json
        echo 'const string State = "$state";' > src/Lib/Plain/Topics.cs
        echo 'CREATE TABLE journal (time INTEGER);' > src/Lib/Storage/Schema.cs
        mkdir -p ${lines%/*} && echo 'read value .tag string' > $lines
        commit() { git add -A && git -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -qm change; }
        git init -q && .ci/update-api --ship && commit
        """;

    private const string Shallow = "commit && git clone -q --depth 1 file://$PWD shallow && cd shallow";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("multidrop-api-");

    public void Dispose() => folder.Delete(recursive: true);

    [NeedsTheory("git", "python3")]
    [InlineData($"sed -i /Stop/d $old && {Shallow}", "PublicAPI.Shipped.txt is not as --ship left it")]
    [InlineData($"rm -r src && {Shallow}", "PublicAPI.Shipped.txt is not as --ship left it")]
    [InlineData("sed -i /Stop/d $old && sha256sum $old .ci/*.txt > .ci/*.sha256 && commit", "has lost: Lib.Pump.Stop()")]
    [InlineData("echo '*REMOVED*Lib.Pump.Stop() -> void' >> $new", "takes back: *REMOVED*Lib.Pump.Stop()")]
    [InlineData("echo 'abstract Lib.Pump.Start() -> void' >> $new", "must be virtual: abstract Lib.Pump.Start()")]
    [InlineData("sed -i s/baud/rate/ hocon/*", "no longer has: settings link baud")]
    [InlineData("sed -i s/Grams/Weight/ $code", "no longer has: operation Lib dose Grams")]
    [InlineData("sed -i s/json/lines/ $code", "no longer has: flag --json")]
    [InlineData("sed -i s/link/line/ $code", "no longer has: telemetry multidrop.link")]
    [InlineData("sed -i s/read/get/ $code", "no longer has: command read")]
    [InlineData("sed -i s/lot/charge/ $code", "no longer has: event Lib dosed lot")]
    [InlineData("sed -i s/limit/most/ src/Lib/Api/*", "no longer has: route get /tags limit")]
    [InlineData("sed -i s/state/status/ src/Lib/Plain/*", "no longer has: topic $state")]
    [InlineData("sed -i s/time/at/ src/Lib/Storage/*", "no longer has: history journal time")]
    [InlineData("sed -i s/tag/name/ $lines", "has lost: read value .tag string")]
    public async Task ABreakFailsTheCheck(string change, string complaint)
    {
        var result = await CheckAfterAsync(change);

        Assert.Equal(1, result.ExitCode);
        Assert.Contains(complaint, result.Errors);
    }

    [NeedsFact("git", "python3")]
    public async Task ASecondReleaseMayAdd()
    {
        var result = await CheckAfterAsync($"echo 'Lib.Pump.Start() -> void' >> $new && .ci/update-api --ship && {Shallow}");

        Assert.Equal((0, "All 18 shipped symbols and names are still there."), (result.ExitCode, result.Lines[^1]));
        Assert.Equal(["#nullable enable"], File.ReadAllLines(Path.Combine(folder.FullName, "src/Lib/PublicAPI.Unshipped.txt")));
    }

    private Task<ProgramResult> CheckAfterAsync(string change)
    {
        const string files = "old=src/Lib/PublicAPI.Shipped.txt new=src/Lib/PublicAPI.Unshipped.txt code=src/Lib/Code.cs " +
            "lines=tests/Multidrop.Cli.Tests/Saved/json-lines.txt";
        var script = $"{files}\n{Release}\n{change}\n.ci/update-api --check";
        string[] arguments = ["-ec", script, "-", Repository.PathOf(".ci/update-api")];
        var start = new ProcessStartInfo("bash", arguments) { WorkingDirectory = folder.FullName };

        // Inside a git hook, these would point the commands at the real repository.
        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("GIT_", StringComparison.Ordinal)).ToList())
            start.Environment.Remove(name);
        return OutsideProgram.RunAsync(start);
    }
}
