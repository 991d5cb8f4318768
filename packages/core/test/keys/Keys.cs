using System;
using System.IO;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

// .NET's side of the key file tests. The password, or the XML key, comes on standard input.
static class Keys
{
    static void Main(string[] args)
    {
        string input = new StreamReader(Console.OpenStandardInput(), Encoding.UTF8).ReadToEnd();
        if (args[0] == "sign-xml") {
            var rsa = new RSACryptoServiceProvider();
            rsa.FromXmlString(input);
            Console.WriteLine(Sign(rsa));
            Console.WriteLine(rsa.ToXmlString(true));
            return;
        }
        var certificate = new X509Certificate2(args[1], input, X509KeyStorageFlags.Exportable);
        if (args[0] == "export") {
            Console.WriteLine(Convert.ToBase64String(certificate.Export(X509ContentType.Pfx, input)));
            return;
        }
        Console.WriteLine(Sign((RSA)certificate.PrivateKey));
        Console.WriteLine(certificate.Thumbprint);
    }

    static string Sign(RSA rsa)
    {
        byte[] data = Encoding.UTF8.GetBytes("license");
        return Convert.ToBase64String(rsa.SignData(data, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1));
    }
}
