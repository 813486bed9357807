"""Exports as other programs and other countries write them. Each holds the fleet of `histories`."""

import pytest

from tests.core.importing.histories import DATED_FLEET, FLEET, aged, dated, history

PLAIN = "{s},{t},{e}"
AGED = {
    "minitab": aged("System\tTime\tRetirement", "{s}\t{t}\t{e}", 1, 0),
    "minitab with a frequency": aged("Sys\tDays\tRetired\tFreq", "{s}\t{t}\t{e}\t1", 1, 0),
    "retired as a flag": aged("Unit,Hours,Retired", PLAIN, "no", "yes"),
    "jmp": aged("EngineID,Age,Cost", PLAIN, 1, 0),
    "jmp with costs": aged("System ID,kHours,Cost", PLAIN, "{n}", 0).replace("{n}", "35.5"),
    "sas": aged("ID Days Value", "{s} {t} {e}", 1, -1),
    "weibull++": aged("System ID\tEvent (F=Failure, E=End)\tTime to Event (Hr)", "{s}\t{e}\t{t}", "F", "E"),
    "weibull++ states": aged(
        "Number in State,State F or S,State End Time,Subset ID", "1,{e},{t},{s}", "F", "S"
    ),
    "rga": aged("System ID,Event,Time to Event", "{s},{e},{t}", "F", "E") + "A1,S,0\nB2,S,0\nC3,S,0\n",
    "surpyval": aged("x,i,c", "{t},{s},{e}", 0, 1),
    "r with row names": aged('"","id","time","status"', '"{n}","{s}",{t},{e}', 1, 0),
    "r write.table": aged('"id" "time" "status"', '"{n}" "{s}" {t} {e}', 1, 0),
    "r survival": aged("id,enum,tstart,tstop,status", "{s},{n},{a},{t},{e}", 1, 0),
    "r survival, 2 and 1": aged("id,start,stop,status", "{s},{a},{t},{e}", 2, 1),
    "reReg": aged("id,t.start,t.stop,event", "{s},{a},{t},{e}", "TRUE", "FALSE"),
    "stata": aged("id,_t0,_t,_d", "{s},{a},{t},{e}", 1, 0),
    "from and to": aged("Machine,From (h),To (h),Failed?", "{s},{a},{t},{e}", "Y", "N"),
    "pandas index": aged(",unit,age,failed", "{n},{s},{t},{e}", True, False),
    "censored as a word": aged("Serial No.,Mileage,Censored", PLAIN, "No", "Yes"),
    "a tick for the censored": aged("Pump,Run hours,Suspended", PLAIN, "", "x"),
    "no header": aged("", PLAIN),
    "no header, numeric codes": aged("", PLAIN, 1, 0),
    "unknown headers": aged("Foo,Bar,Baz", PLAIN),
    "unknown headers and codes": aged("Gép,Üzemóra,Esemény", PLAIN, "hiba", "vége"),
    "ends with a plus": aged("Unit,Age", "{s},{t}{e}", "", "+"),
    "gaps": aged("Equipment,TBF (h),Status", "{s},{g},{e}", "Failed", "Running"),
    "gaps beside ages": aged("Truck,Failure no,TBF,Cumulative time,Event", "{s},{n},{g},{t},{e}"),
    "gaps in spanish": aged("Equipo;Tiempo entre fallas;Censura", "{s};{g};{e}", 0, 1),
    "german": aged("Anlage;Betriebsstunden;Ereignis", "{s};{t},0;{e}", "Ausfall", "Ende"),
    "french": aged("Équipement;Heures de marche;Événement", "{s};{t};{e}", "Panne", "Censuré"),
    "portuguese": aged("Equipamento;Tempo (h);Evento", "{s};{t};{e}", "Falha", "Suspensão"),
    "dutch": aged("Machine;Draaiuren;Gebeurtenis", "{s};{t};{e}", "Storing", "Einde"),
    "swedish": aged("Maskin;Drifttid;Händelse", "{s};{t};{e}", "Fel", "Slut"),
    "russian": aged("Агрегат;Наработка, ч;Событие", "{s};{t};{e}", "Отказ", "Конец"),
    "chinese": aged("设备编号,运行时间(小时),事件", PLAIN, "故障", "截尾"),
    "japanese": aged("号機,稼働時間,状態", PLAIN, "故障", "打ち切り"),
    "units in the cells": aged("Vehicle,Odometer,Event", '{s},"{t:,} km",{e}'),
    "grouped with spaces": aged("System;Time;Event", "{s};{t:,};{e}").replace(",", "\u202f"),
    "swiss": aged("System;Time;Event", "{s};{t:,.1f};{e}").replace(",", "'"),
    "hours and minutes": aged("Aircraft,TSN,Event", "{s},{t}:00,{e}"),
    "exponents": aged("system,time,event", "{s},{t:.4E},{e}"),
    "markdown": aged("| System | Time | Event |\n|:--|--:|---|", "| {s} | {t} | {e} |"),
    "psql": aged(" system | time | event\n--------+------+------", " {s} | {t} | {e}") + "(8 rows)\n",
    "a code fence": "```csv\n" + aged("system,time,event", PLAIN) + "```\n",
    "aligned": aged(
        "System ID   Age at event   Event type", "{s:<12}{t:>12}   {e}", "Failure", "End of test"
    ),
    "comments": "# Fleet 7, exported 2024-05-01\n# ages in hours\n" + aged("system,time,event", PLAIN),
    "a row of units": aged("System,Time,Event,Cost\n,h,,EUR", "{s},{t},{e},5"),
    "a footer": aged("Unit,Age,Event", PLAIN) + "\nTotal,5090,\nPrinted by the planning office,,\n",
    "a notes column": aged("Asset,Hours,Event,Notes", '{s},{t},{e},"said ""bad"", twice\nthen left"'),
    "trailing separators": aged("system,time,event,,", "{s},{t},{e},,"),
    "lines quoted whole": aged('"system,time,event"', '"{s},{t},{e}"'),
    "an id for each row": aged("ID,Machine,Hours,Event", "{n},{s},{t},{e}"),
    "a date beside the age": aged("Asset,Date,Age (days),Event", "{s},2024-01-{n:02},{t},{e}"),
    "ends among the modes": aged("Unit,Hours,Failure mode", PLAIN, "Bearing", "Suspension"),
    "ends without a mode": aged("Unit,Hours,Failure mode", PLAIN, "Bearing", ""),
    "ends with a count of 0": aged("System,Age,Count", PLAIN, 1, 0),
    "r with time2": aged("id,time,time2,event", "{s},{a},{t},{e}", 1, 0),
    "frailtypack": aged("id,enum,t.start,t.stop,time,event", "{s},{n},{a},{t},{g},{e}", 1, 0),
    "a column of units": aged("Machine,Time,Unit,Event", "{s},{t},hours,{e}"),
    "merged cells": "Unit,Age,Event\nA1,120,F\n,310,F\n,1455,F\n,1600,S\nB2,75,F\n,410,F\n,540,S\nC3,580,S\n",
    "a row per system": "Unit,End,F1,F2,F3\nA1,1600,120,310,1455\nB2,540,75,410,\nC3,580,,,\n",
    "a row per system, as in books": "A1 120 310 1455 1600+\nB2 75 410 540+\nC3 580+\n",
    "a column per system": "Failure,A1,B2,C3\n1,120,75,\n2,310,410,\n3,1455,,\nEnd,1600,540,580\n",
    "an end column": "Unit,Failure time,End of observation\nA1,120,1600\nA1,310,1600\nA1,1455,1600\n"
    "B2,75,540\nB2,410,540\nC3,,580\n",
}
ORDER = "{n},{s},{e},{d}"
DATED = {
    "maximo": dated(
        "WONUM,DESCRIPTION,LOCATION,ASSETNUM,WORKTYPE,STATUS,REPORTDATE,ACTFINISH,SITEID",
        "{n},Leak,BR200,{s},{e},CLOSE,{d:%m/%d/%y} 8:15 AM,{l:%m/%d/%y} 4:00 PM,BEDFORD",
        "EM",
        "PM",
    ),
    "maximo, with the date of failure": dated(
        "Work Order,Asset,Work Type,Reported Date,Failure Date",
        "{n},{s},{e},{l}T08:00:00+01:00,{d}",
        "CM",
        "PM",
    ),
    "sap notifications": dated(
        "Notification\tDescription\tEquipment\tDescription\tBas. start date\tMalfunct. start\tStart Malfn "
        "(T)\tType",
        "{n}\tLeak\t{s}\tPump\t{l:%d.%m.%Y}\t{d:%d.%m.%Y}\t07:30:00\t{e}",
    ),
    "sap field names": dated("AUFNR;EQUNR;ILART;GSTRP", "{n};{s};{e};{d:%Y%m%d}"),
    "infor": dated("Work Order,Equipment,Type,Date Reported", "{n},{s},{e},{d:%d-%b-%Y}", "Breakdown", "PPM"),
    "fiix": dated("Code,Assets,Maintenance Type,Date Created,Date Completed", "{n},{s},{e},{d:%b %d %Y},{l}"),
    "upkeep": dated("WO #,Asset Name,Category,Created On", '{n},{s},{e},"{d:%A, %B %d, %Y}"', "Reactive"),
    "oracle": dated("WO_NO,MCH_CODE,WORK_TYPE_ID,REG_DATE", "{n},{s},{e},{d:%d-%b-%y}").upper(),
    "spreadsheet numbers": dated("No,Asset,Type,Date", "{n},{s},{e},{x}"),
    "compact": dated("No,Asset,Type,Failure date", "{n},{s},{e},{d:%d%b%Y}"),
    "day first": dated("Job,Plant item,Job type,Raised", "{n},{s},{e},{d:%d/%m/%Y}", "Unplanned", "Planned"),
    "french": dated(
        "N° OT;Équipement;Type;Date de début", "{n};{s};{e};{d:%d/%m/%Y}", "Curatif", "Préventif"
    ),
    "spanish": dated(
        "OT;Código equipo;Tipo;Fecha inicio", "{n};{s};{e};{d:%d-%m-%Y}", "Correctivo", "Preventivo"
    ),
    "italian": dated(
        "OdL;Macchina;Tipologia;Data apertura", "{n};{s};{e};{d:%d/%m/%y}", "Guasto", "Preventiva"
    ),
    "portuguese": dated(
        "OS;TAG;Tipo de OS;Data de abertura", "{n};{s};{e};{d:%d/%m/%Y}", "Corretiva", "Preventiva"
    ),
    "german": dated("Nr;Maschinen-Nr.;Art;Gemeldet am", "{n};{s};{e};{d:%d.%m.%y}", "Störung", "Wartung"),
    "dutch": dated(
        "Werkorder;Object;Soort;Melddatum", "{n};{s};{e};{d:%d-%m-%Y}", "Correctief", "Preventief"
    ),
    "norwegian": dated("AO;Utstyr;Type;Dato", "{n};{s};{e};{d:%d.%m.%Y}", "Korrektiv", "Forebyggende"),
    "swedish": dated("AO-nr;Objekt;Typ;Datum", "{n};{s};{e};{d}", "Avhjälpande", "Förebyggande"),
    "polish": dated("Nr;Urządzenie;Rodzaj;Data zgłoszenia", "{n};{s};{e};{d:%d.%m.%Y}", "Awaria", "Przegląd"),
    "turkish": dated("No;Makine;Bakım Türü;Tarih", "{n};{s};{e};{d:%d.%m.%Y}", "Arıza", "Periyodik bakım"),
    "hungarian": dated("Szám;Gép;Típus;Dátum", "{n};{s};{e};{d:%Y. %m. %d.}", "CM", "PM"),
    "chinese": dated(
        "工单号,设备编码,工单类型,报修日期", "{n},{s},{e},{d:%Y}年{d:%m}月{d:%d}日", "故障维修", "预防性维修"
    ),
    "japanese": dated("番号,設備名,区分,発生日", "{n},{s},{e},{d:%Y/%m/%d}", "事後保全", "予防保全"),
    "codes with their names": dated("No,Asset,Work type,Date", ORDER, "CM - Corrective", "PM - Preventive"),
    "year, month and day apart": dated("Asset,Type,Year,Month,Day", "{s},{e},{d.year},{d.month},{d.day}"),
    "a title with a date": dated(
        "Work order history,,,\nPrinted:,2024-05-01,,\n,,,\nWO,Tag,Class,Opened", ORDER
    ),
    "labour hours": dated("WO,Asset,Type,Date,Hours,Time", ORDER + ",2.5,08:00"),
    "a location as well": dated("Order,Equipment,Type,Created on,Functional Loc.", ORDER + ",PLANT-{n}"),
    "a cancelled order": dated("WO,Asset,Type,Date,Status", ORDER + ",Closed")
    + "9,A1,Corrective,2021-07-01,Cancelled\n",
    "javascript": dated("id,asset,type,created_at", "{n},{s},{e},{d:%a %b %d %Y} 10:00:00 GMT+0100"),
    "unix": dated("id,asset,type,timestamp", "{n},{s},{e},{d:%a %b %d} 10:00:00 UTC {d:%Y}"),
    "sql server": dated("WOID,AssetID,WOType,DateOpened", ORDER + " 00:00:00.0000000"),
    "sas": dated("wo,asset,type,date", "{n},{s},{e},{d:%d%b%Y}:09:30:00"),
}


@pytest.mark.parametrize("name", AGED)
def test_ages(read, name):
    assert history(read(AGED[name])) == FLEET


@pytest.mark.parametrize("name", DATED)
def test_work_orders(read, name):
    fleet = read(DATED[name])
    assert history(fleet) == DATED_FLEET
    assert fleet.time[fleet.maintained].tolist() == [81]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8-sig", "Pümpe Süd"),
        ("utf-16", "Pümpe Süd"),
        ("utf-16-le", "Pümpe Süd"),
        ("utf-16-be", "Pümpe Süd"),
        ("utf-32", "Pümpe Süd"),
        ("cp1252", "Pümpe Süd"),
        ("cp1252", "Génératrice n°2"),
        ("cp850", "Kühler Süd"),
        ("cp1250", "Sprężarka główna"),
        ("cp1250", "Čerpadlo chladicí věže"),
        ("cp1250", "Hűtő szellőző"),
        ("cp1250", "Dizalica čelična"),
        ("cp1254", "Soğutma pompası"),
        ("cp1254", "Dişli kutusu İzmir"),
        ("cp1257", "Šilumos siurblys pietų pusėje"),
        ("cp1257", "Ūdens sūknis ziemeļos"),
        ("cp1252", "Unità perché più"),
        ("cp1252", "Estação de pressões"),
        ("cp1252", "Kjølevæske på sør"),
        ("cp1251", "Насос первый"),
        ("cp1253", "Αντλία νερού"),
        ("gbk", "一号水泵"),
        ("cp932", "冷却ポンプ"),
        ("cp949", "냉각 펌프"),
    ],
)
def test_encodings(read, encoding, name):
    text = aged("system,time,event", PLAIN).replace("A1", name).replace("\n", "\r\n")
    assert history(read(text.encode(encoding)))[name] == FLEET["A1"]
