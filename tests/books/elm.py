"""Builds ELM 4 and 5 declarations that are valid against Swissdec's schemas.

anna = person("756.0000.0000.19", salary(78_000, entry("2026-03-01")))
fund.json("payroll", "import", fund.file("march.xml", declaration(anna)))
"""

from xml.sax.saxutils import escape

STAMPS = {4: "20130514", 5: "20200220"}
OWN = "#OWN"


def entry(day, reason="entryCompany"):
    return "Entry", day, reason


def mutation(day, reason="changeSalary"):
    return "Mutation", day, reason


def withdrawal(day, reason="withdrawalCompany"):
    return "Withdrawal", day, reason


def salary(amount, *categories, code=None, institution=OWN):
    """Without categories, it is part of the yearly declaration."""
    return amount, categories, code, institution


def person(
    ahv_number,
    *salaries,
    name=("Muster", "Kim"),
    born="1985-04-12",
    sex="M",
    level=100,
    entered="2020-01-01",
    left=None,
    status="unknown",
    since=None,
    street="Musterweg 1",
):
    """Its defaults are those of `Fund.join`."""
    return dict(locals())


def declaration(
    *people,
    version=5,
    request="R-1",
    company="Beispiel AG",
    uid="CHE-123.456.788",
    valid_from="2026-01-01",
    contracts=((OWN, "1001-1"),),
    test=False,
    replaces=None,
    distributed=None,
    duplicate=False,
    soap=False,
):
    """`distributed` is the id under which the distributor passes it on."""
    old, base = (
        version == 4,
        f"http://www.swissdec.ch/schema/sd/{STAMPS[version]}/SalaryDeclaration",
    )
    spaces = {"sd": "", "sdc": "Container", "st": "ServiceTypes"}
    spaces |= {"cc": "ConsumerContainer", "cst": "ConsumerServiceTypes"}
    spaces = {prefix: base + part for prefix, part in spaces.items()}
    # What ELM 5 has moved to a common namespace: c from the declaration's, r from the container's.
    common = "http://www.swissdec.ch/schema/common/20200220/Common"
    spaces |= {"c": base if old else common, "r": spaces["sdc"] if old else common}
    xmlns = " ".join(f'xmlns:{prefix}="{name}"' for prefix, name in spaces.items())

    now, name = "2026-03-05T10:00:00", _texts("c", **{"HR-RC-Name": company})
    agent = {"Producer": "Example", "Name": "Example payroll", "Version": 1}
    certified = {"Certificate": "0000.00", "ELM-SalaryStandardVersion": "4.0"}
    certified = certified if old else {"StandardVersion": "5.0", "Certificate": "0000.00"}
    context = _tag("r:UserAgent", _texts("r", **agent, **certified)) + _tag("r:CompanyName", name)
    context += _texts("r", TransmissionDate=now, RequestID=request, LanguageCode="de")
    addressees = "".join(
        _tag("sdc:BVG-LPP", _texts("sdc", ProcessByDistributor="true"), institutionIDRef=key)
        for key, _ in contracts
    )
    body = _tag("sdc:RequestContext", context + "<sdc:TestCase/>" * (test and not distributed))
    body += _tag("sdc:Job", _tag("sdc:Addressees", addressees))
    if replaces:
        predecessor = _texts("sdc", PredecessorDeclarationIDWithAcceptedState=replaces)
        body += _tag("sdc:Substitution", predecessor)
    general = _texts("sd", CreationDate=now, AccountingPeriod=valid_from[:4])
    general += _tag(
        "sd:ContactPerson", _texts("sd", Name="HR", EmailAddress="hr@example.org", PhoneNumber=0)
    )
    content = _tag("sd:Company", _company(people, name, uid, contracts, valid_from, old))
    content += _tag("sd:GeneralSalaryDeclarationDescription", general)
    body += _tag("sdc:SalaryDeclaration", content, schemaVersion="0.0")

    root = "st:DeclareSalary"
    if distributed:
        ids = {"DeclarationID": distributed, "DistributorRequestID": f"{distributed}-1"}
        sender = _texts("cc", **agent) if old else _texts("c", **agent, **certified)
        own = _tag("cc:UserAgent", sender) + _texts("cc", TransmissionDate=now, **ids)
        own += "<cc:TestCase/>" * test
        own += _tag("cc:Duplicate", _texts("cc", LastDistributorRequestID="D-0")) * duplicate
        names = {"DistinguishedNameOwner": "CN=Example", "DistinguishedNameIssuer": "CN=Example"}
        signer = _texts("cc", Usage="Signature", **names, SecuredElement="Body")
        signer += "" if old else _texts("cc", PEM="AAAA")
        tokens = _texts("cc", Timestamp=now)
        tokens += _tag("cc:X509Certificate", signer, **({} if old else {"X509CertificateID": "#x"}))
        own += _tag("cc:ProducerSecurityTokens", tokens) + "<cc:ProducerResponseNotifications/>"
        root = "cst:DeclareSalaryConsumer"
        body = _tag("cc:DistributorRequestContext", own) + _tag("cc:DeclareSalary", body)
    text = f"<{root} {xmlns}>\n{body}</{root}>\n"
    if soap:
        envelope = {"xmlns:s": "http://schemas.xmlsoap.org/soap/envelope/"}
        text = _tag("s:Envelope", "<s:Header/>" + _tag("s:Body", text), **envelope)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}'


def _company(people, name, uid, contracts, valid_from, old):
    town = _texts("c", **{"ZIP-Code": 8000, "City": "Zürich"})
    hours = _tag("c:WeeklyHours", "42.00", **({} if old else {"companyWeeklyHoursID": "#h"}))
    workplace = _tag("c:AddressExtended", town) + _tag("c:CompanyWorkingTime", hours)
    description = _tag("c:Name", name) + _tag("c:Address", town)
    description += _tag("c:UID-BFS", uid if old else _tag("c:UID", uid))
    description += _tag("c:Workplace", workplace, workplaceID="#w")
    institutions = "".join(
        _tag(
            "sd:BVG-LPP",
            _texts("sd", InsuranceID=f"L{index}", InsuranceCompanyName="Pensionskasse Muster")
            + _texts(
                "sd", CustomerIdentity=1, ContractIdentity=number, GeneralValidAsOf=valid_from
            ),
            institutionID=key,
        )
        for index, (key, number) in enumerate(contracts)
    )
    count = sum(len(each["salaries"]) for each in people)
    return (
        _tag("sd:CompanyDescription", description)
        + _tag("sd:Staff", "".join(_person(each, town, old) for each in people))
        + _tag("sd:Institutions", institutions)
        + _tag("sd:SalaryCounters", _tag("sd:NumberOf-BVG-LPP-Salary-Tags", count))
    )


def _person(one, town, old):
    number = _texts("c", **{"SV-AS-Number": one["ahv_number"]}) or "<c:unknown/>"
    names = dict(zip(("Lastname", "Firstname"), one["name"], strict=True))
    particulars = (
        _tag("c:Social-InsuranceIdentification", number)
        + _texts("c", EmployeeNumber=1, **names, Sex=one["sex"], DateOfBirth=one["born"])
        + _texts("c", Nationality="CH")
        + _tag("c:CivilStatus", _texts("c", Status=one["status"], ValidAsOf=one["since"]))
        + _tag("c:Address", _texts("c", Street=one["street"]) + town)
        + _texts("c", ResidenceCanton="ZH", LanguageCode="de")
    )
    hours, rate = (
        _tag("c:WeeklyHours", "42.00"),
        _tag("c:ActivityRate", f"{one['level']:.{0 if old else 2}f}"),
    )
    work = _tag("c:WorkingTime", hours if old else _tag("c:Steady", hours + rate)) + rate * old
    work += _texts("c", EntryDate=one["entered"], WithdrawalDate=one["left"])
    salaries = _tag("sd:BVG-LPP-Salaries", "".join(_salary(*e, old) for e in one["salaries"]))
    return _tag("sd:Person", _tag("sd:Particulars", particulars) + _tag("sd:Work", work) + salaries)


def _salary(amount, categories, code, institution, old):
    reported = "".join(
        _tag(f"sd:{name}", _texts("sd", ValidAsOf=day, Reason=None if old else reason))
        for name, day, reason in categories
    )
    content = _tag("sd:DeclarationCategory", reported) if reported else ""
    content += _texts("sd", **{"BVG-LPP-Code": code, "BVG-LPP-AnnualBasis": f"{amount:.2f}"})
    return _tag("sd:BVG-LPP-Salary", content, institutionIDRef=institution)


def _tag(name, content, **attributes):
    written = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{name}{written}>{content}</{name}>\n"


def _texts(prefix, **texts):
    return "".join(_tag(f"{prefix}:{k}", escape(str(v))) for k, v in texts.items() if v is not None)
