"""The headers and codes that exports use, in the languages of their users. Earlier headers are preferred."""

from core.importing.recipe import Meaning

HEADERS = {
    "system": """assetnum, asset, asset id, asset number, asset no, asset code, asset tag, equipment, equnr,
        equipment id, equipment number, equipment no, equipment code, equip, equipmentnummer, system id,
        system, system name, system number, system no, sys, unit id, unit, unit number, unit no, machine,
        machine id, machine no, machine number, serial number, serial no, serial, sn, tag, tag no, tag number,
        vehicle, vehicle id, truck, engine, engine id, pump, aircraft, plane, tail number, turbine,
        compressor, locomotive, bus, device, item, item id, patient, patient number, subject, asset name,
        equipment name, machine name, anlage, maschine, gerät, fahrzeug, einheit, objekt, équipement, système,
        matériel, engin, véhicule, actif, equipo, activo, sistema, máquina, unidad, vehículo, equipamento,
        ativo, unidade, impianto, macchina, apparecchiatura, attrezzatura, installatie, systeem, apparaat,
        object, utstyr, utrustning, maskin, enhet, anlegg, laite, kone, urządzenie, maszyna, zařízení, stroj,
        ekipman, makine, оборудование, система, агрегат, объект, машина, 设备, 设备编号, 设备名称, 设备编码,
        設備名, 号機, 设备号, 系统, 资产, 設備, 設備番号, 機器, 装置, システム, 설비, 장비, component,
        functional location, functional loc, func loc, floc, tplnr, technischer platz, techn platz,
        poste technique, ubicación técnica, local de instalação, sede tecnica, location""",
    "vague": """system, system name, sys, unit, serial number, serial no, serial, sn, engine, item, object,
        device, anlage, einheit, objekt, système, sistema, unidad, unidade, systeem, система, объект, 系统,
        システム""",
    "place": """location, functional location, functional loc, func loc, floc, tplnr, technischer platz,
        techn platz, poste technique, ubicación técnica, local de instalação, sede tecnica""",
    "site": """siteid, site, site id, site name, site code, plant, plant code, maintplant, facility, factory,
        wind farm, farm, park, station, mine, depot, vessel, ship, building, production line, werk, standort,
        usine, planta, centro, stabilimento, vestiging, zakład, завод, 工厂, 工場, 공장""",
    "production-line": "line, linie, línea, ligne, linha, linea, lijn, area",
    "parent-system": """parent asset, parent equipment, parent assetnum, parent tag, superord equipment,
        superior equipment, hequi, übergeordnetes equipment, équipement parent, equipo superior""",
    "task": "istask, task, is subtask, subtask",
    "intended": """planned, is planned, scheduled, is scheduled, preventive, preventative, pm, is pm, routine,
        geplant, wartung, planifié, préventif, planificado, programado, preventivo, planejado, gepland""",
    "unintended": """unplanned, is unplanned, unscheduled, corrective, reactive, ungeplant, imprévu,
        correctif, correctivo, no planificado""",
    "routine": """pmnum, pm number, pm no, pm id, pm code, pm name, pm schedule, pm plan, maintenance plan,
        maint plan, warpl, wartungsplan, scheduled maintenance id, plan de maintenance,
        plan de mantenimiento""",
    "resolution": "resolution, outcome, close code, closure code, closing code, close reason, disposition",
    "quantity": "qty, quantity",
    "interval": "frequency, freq, frecuencia",
    "fitted": """insert, inserted, insertion, insertion date, insert date, install, installed, installed on,
        install date, installation date, date installed, fitted, fitted on, date fitted, fit date, mounted,
        date on, on wing, einbau, einbaudatum, eingebaut, pose, date de pose, montage, montaje, instalación,
        fecha de instalación""",
    "removed": """remove, removed, removal, removed on, removal date, remove date, date removed, pulled,
        pull date, dismounted, date off, off wing, ausbau, ausbaudatum, ausgebaut, dépose, date de dépose,
        démontage, desmontaje, retirada, fecha de retirada""",
    "identifier": "id, i, name, sample, sample id, no, nr, number, n°",
    "age": """age, system age, age at failure, age at event, cumulative time, cum time, cumulative,
        total time, cumulative operating time, cumulative time to failure, cumulative tbf, cum tbf, cttf,
        ctbf, arrival time, time since new, tsn, global time, alter, âge, edad, idade, età, leeftijd, ålder,
        wiek, возраст, 年龄, 役龄, 累计时间""",
    "stop": """tstop, stop, stop time, t stop, end time, end age, end of observation, observed until,
        censoring time, censor time, final age, current age, current hours, end date, time2, t2, to, end,
        exit, bis, ende, fin, hasta""",
    "time": """time, time to event, event time, failure time, failure times, state end time, time to failure,
        ttf, times, operating time, run time, running time, time in service, operating hours, running hours,
        run hours, flight hours, hours, hrs, days, weeks, months, years, cycles, km, kilometres, kilometers,
        miles, mileage, t, x, futime, zeit, betriebszeit, laufzeit, betriebsstunden, stunden, tage, temps,
        heures, jours, tiempo, horas, días, tempo, ore, giorni, tijd, uren, dagen, tid, timer, timmar, aika,
        czas, godziny, čas, süre, время, наработка, часы, 时间, 运行时间, 故障时间, 時間, 稼働時間, 시간""",
    "gap": """time between failures, times between failures, time between failure, tbf, tbfs,
        between failures, gap, gaps, gap time, gaptime, interarrival, interarrival time, interarrival times,
        interfailure time, inter event time, interval, intervals, time since last failure,
        time since previous failure, uptime, time between events, tbe, zeit zwischen ausfällen,
        ausfallabstand, temps entre pannes, temps entre défaillances, tiempo entre fallas,
        tiempo entre fallos, tempo entre falhas, tef, tempo tra guasti, наработка между отказами, 故障间隔,
        故障间隔时间, 故障間隔""",
    "start": """tstart, start, start time, t start, start age, time1, t1, from, begin, von, beginn, début,
        desde, inicio""",
    "entry": "entry, entry age, entry time, age at entry, left truncation, tl, truncation",
    "date": """malfunct start, malfunction start, malfunction start date, start of malfunction, ausvn,
        störungsbeginn, störbeginn, ausfallbeginn, début panne, inicio avería, início avaria, inizio guasto,
        faildate, failure date, date of failure, failed on, failed at, date failed, breakdown date,
        fault date, ausfalldatum, date de panne, date panne, fecha de falla, fecha de avería, data da falha,
        data guasto, дата отказа, 故障日期, 故障时间, 故障日, 発生日, break date, incident date,
        date of incident, occurrence date, occurred, occurred on, occurred at, date occurred, outage start,
        downtime start, event date, date, datetime, timestamp,
        date time, datum, fecha, data, dato, päivämäärä, tarih, дата, 日期, 日付, 날짜, 일자, reportdate,
        reported date, date reported, reported on, reported, notification date, notif date, qmdat,
        meldungsdatum, actstart, actual start, act start, actual start date, created on, created,
        creation date, date created, erdat, angelegt am, erfassungsdatum, start date, start, started, down,
        down at, from, bas start date, basic start date, bsc start date, basic start, bsc start, gstrp,
        eckstarttermin, eckstart, time, when""",
    "planned": """schedstart, scheduled start, targstartdate, target start, due date, planned date,
        changedate, statusdate""",
    "time-of-day": """start malfn t, malfunction start time, auztv, störbeginn uhrzeit, failure time, time,
        time of day, start time, notif time, uhrzeit, zeit, heure, hora, ora, tijd, klokkeslett, godzina,
        время, 时间, 時刻""",
    "restored": """malfunct end, malfunction end, ausbs, störungsende, fin panne, fin avería, restored,
        restored at, restored on, back in service, returned to service, return to service, repaired,
        repaired at, repaired on, repair end, repair date, up, up at, actfinish, actual finish, act finish,
        completed, completed on, date completed, completion date, finish date, finish, end date, end, to,
        ende, fin""",
    "restored-time-of-day": """malfunctend t, end of malfn t, malfunction end time, auztb, end time,
        finish time""",
    "downtime": """downtime, down time, breakdown dur, breakdown duration, outage, outage duration,
        time to repair, ttr, repair time, duration, ausfalldauer, ausfallzeit, stillstand, stillstandszeit,
        temps d'arrêt, durée d'arrêt, tiempo de parada, tempo de parada, простой, 停机时间""",
    "meter": """meter, meter reading, hour meter, hourmeter, smu, smr, odometer, counter, counter reading,
        reading, engine hours, zählerstand, kilometerstand, compteur, horómetro, horímetro, contador,
        contaore""",
    "event": """event, event type, event code, worktype, work type, order type, auart, auftragsart, pm type,
        wo type, work order type, maintenance type, type of maintenance, type of work, job type,
        maintenance category, notifictn type, notification type, qmart, meldungsart, f or s, state f or s,
        f or e, f/s, f/e, ereignis, ereignisart, wartungsart, instandhaltungsart, événement, type d'ordre,
        type d'intervention, type de maintenance, evento, tipo de evento, clase de orden, tipo de orden,
        tipo de mantenimiento, tipo de ordem, tipo de manutenção, tipo ordine, tipo intervento, gebeurtenis,
        ordersoort, hendelse, händelse, zdarzenie, událost, olay, событие, вид работ, тип события, 事件,
        事件类型, 工单类型, 维修类型, イベント, 保全区分, 이벤트""",
    "failed": """failed, failure, is failure, fail, failure indicator, breakdown, msaus, delta, recurrence,
        ausfall, panne, falla, fallo, falha, guasto, отказ, 故障""",
    "censored": """censored, censor, censoring, cens, censoring indicator, is censored, suspended, suspension,
        c, zensiert, zensur, censuré, censure, censurado, censura""",
    "kind": """type, status, state, code, value, kind, kategorie, catégorie, categoría, tipologia, típus,
        tyyppi, druh, retirement, indicator, flag, category, class, action, activity, outcome, result, typ,
        art, tipo, état, estado, stato, soort, rodzaj, tür, тип, вид, 类型, 種別, 区分, 유형, status code,
        maint activ type, activity type, ilart""",
    "status": """status, wo status, work order status, order status, system status, sys status, user status,
        state, systemstatus, anwenderstatus, statut, état, estado, stato, situação, статус, 状态, job status,
        status id, stat type, stav, durum, progress, ステータス, 상태, 진행상태""",
    "started": """started, in service date, in service, in service since, date in service, service start,
        start of service, put into service, installdate, install date, installed, installed on,
        installation date, date installed, commissioned, commissioning date, commission date,
        date commissioned, start up date, inbdt, inbetriebnahme, inbetriebnahmedatum, in betrieb ab,
        in betrieb seit, mise en service, date de mise en service, puesta en servicio, puesta en marcha,
        fecha de instalación, fecha de puesta en servicio, data de instalação, entrada em operação,
        messa in servizio, ввод в эксплуатацию, дата ввода, 投运日期, 启用日期, 設置日, acquisition date,
        acquired, purchase date, delivery date, anschaffungsdatum, built""",
    "retired": """retired, retirement date, retired on, retire date, date retired, out of service,
        out of service date, decommissioned, decommission date, decommissioning date, scrapped, scrap date,
        disposal date, disposed, removed, removal date, end of service, außerbetriebnahme, stilllegung,
        mise hors service, date de réforme, fecha de baja, baja, data de baixa, dismissione, дата списания,
        报废日期""",
    "count": """count, number in state, frequency, freq, number of events, number of failures, no of failures,
        occurrences, number of occurrences, no of occurrences,
        events, failures, n, anzahl, anzahl ausfälle, nombre de pannes, frecuencia, 次数""",
    "cost": """cost, total act costs, total actual costs, actual cost, actual costs, acttotalcost, total cost,
        total costs, repair cost, costs, kosten, gesamtkosten ist, istkosten, summe istkosten, gesamtkosten,
        coût, coût total, coste, costo, custo, kostnad, koszt, maliyet, стоимость, затраты, 费用, 成本, 費用,
        비용""",
    "mode": """mode, failure mode, failure mech, failure mechanism, mechanism, failurecode, problemcode,
        fault code, damage code, damage, failure cause, cause, cause code, failure type, subset id,
        ausfallart, fehlerart, schadensbild, schadenscode, ursache, mode de défaillance, modo de falla,
        modo de fallo, modo de falha, causa, вид отказа, 故障模式, 故障モード""",
    "severity": """severity, severity class, failure severity, failure impact, schweregrad, schwere, gravité,
        severidad, gravedad, severidade, gravità, 严重程度""",
    "order": """wonum, work order, work order number, work order no, wo, wo no, wo number, order,
        order number, order no, aufnr, work order id, wo id, order id, workorder, job, job no, job number,
        job id, job card, ticket, ticket no, ticket number, ticket id, repair order, ro number, notification,
        qmnum, auftrag, auftragsnummer, auftrag nr, meldung, ordre, n° ot, ot, ordre de travail, orden,
        orden de trabajo, ordem, ordem de serviço, ordine, werkorder, arbetsorder, arbeidsordre, työtilaus,
        zlecenie, zakázka, iş emri, заказ, наряд, 工单, 工单号, 工单编号, 作業番号, 작업번호, refwo, ro,
        service order, maintenance order, auftragsnr, odl, os""",
    "description": """description, short text, original shorttext, work order description, wo description,
        problem description, fault description, failure description, problem, fault, symptom, defect, issue,
        complaint, summary, title, work done, work performed, task, long text, text, details, message,
        comment, comments, note, notes, remark, remarks, kurztext, beschreibung, fehlerbeschreibung,
        bezeichnung, bemerkung, kommentar, libellé, désignation, commentaire, descripción, texto breve,
        observaciones, descrição, descrizione, omschrijving, beskrivelse, beskrivning, kuvaus, opis, popis,
        leírás, açıklama, описание, 描述, 故障描述, 故障现象, 备注, 内容, 故障内容, 내용, 고장내용""",
    "part": """part, part name, component, component name, failed part, failed component, subsystem,
        sub system, subunit, assembly, subassembly, maintainable item, object part, bauteil, baugruppe,
        objektteil, komponente, composant, organe, pièce, sous ensemble, componente, pieza, peça, subsistema,
        onderdeel, komponent, część, díl, parça, узел, деталь, 部件, 部位, 部品, 부품, 부위,
        고장부위, 故障部位""",
    "remark": """description, short text, original shorttext, long text, text, comment, comments, note, notes,
        remark, remarks, details, kurztext, beschreibung, bezeichnung, bemerkung, kommentar, commentaire,
        désignation, descripción, observaciones, descrição, descrizione, omschrijving, opis, описание, 描述,
        备注, row, row names, index, obs, enum, failure number, failure no, event number, event no""",
}

HEADER_PARTS = {
    "system": r"\b(asset|equipment|equip|machine|system|unit|vehicle|serial|engine|truck|pump|tag|device"
    r"|turbine|car(?= n)|bus|loco"
    r"|anlagen?|equipo|equipamento|equipement|maquina|maschinen?)"
    r"(n(umme)?r| (id|no|nr|num|number|nummer|code|name|tag|ref))?$"
    r"(?<!time unit)(?<!business unit)"
    r"|^(registration|reg|rego|vin|(licen[cs]e|number) plate|kennzeichen|plant item)( (no|number))?$"
    r"|^(fleet|inventory|plant) (no|nr|number)$"
    r"|^(asset|equipment|machine|vehicle) desc\w*$"
    r"|设备|設備$|설비(명|번호|코드)?$|장비(명|번호)?$",
    "age": r"\bage\b|\bcumul|\bcum\b|\bkumul|\bacumul|since (new|install|start|commission)|累计|累積",
    "gap": r"\bbetween\b|\btbf\b|\binter ?(arriv|fail|event|occur)|since (the )?(last|prev)|\bgaps?\b"
    r"|\bzwischen\b|\bentre\b|\btussen\b|между|间隔|間隔",
    "time": r"\b(times?|hours?|hrs|days?|months|years|cycles|km|miles|horas|heures|tiempo|temps|tempo)\b"
    r"|zeit\b|stunden\b|时间|時間",
    "date": r"date\b|datum|\bfecha\b|\bdata\b|termin\b|дата|日期|日付",
    "planned": r"\b(sched|plan|targ|due|change|modif|export|print|geplant|expect|estimat|next"
    r"|updat|expir)|^(date of )?(last|prev|previous)\b"
    r"|^(?=.*\bdate\b).*\b(warranty|invoice|paid|manufactur)",
    "onset": r"^(?=.*\b(date|time|timestamp|on|at)\b).*\b(fail|fault|break|broke|incident|occur|detect|report"
    r"|raised|open|start)|^(raised|opened|detected|failed)$|\b(abertura|apertura|ouverture)\b",
    "outbreak": r"^(?!.*\b(repair|work))(?=.*\b(breakdown|failure|fault|stoppage)\b)"
    r".*\b(start|beg[ai]n|occur)",
    "tally": r"^(cum\w*|running|accumulated) (total |(no|number) (of )?)?(failures|faults|breakdowns|count)$",
    "restored": r"\b(restor|finish|complet|clos|end\b|fin\b)|ende\b",
    "started": r"\b(install|commission|in service|inbetrieb)",
    "retired": r"\b(retire|decommission|scrap|dispos)",
    "downtime": r"postoj|停止時間|정지시간|\bdown ?time|\boutage"
    r"|\b(repair|labou?r|man|work) (time|hours|hrs)|\bduration|dauer\b|^down (min\w*|h|hrs?|hours|days)$",
    "meter": r"\b(meter|odometer|smu)\b",
    "event": r"\b(event|work|order|maint\w*|wo|job) (type|kind|class|category)\b|^event\b",
    "censored": r"\bcensor|\bsuspen",
    "failed": r"^(failed|failure)\b|^(?!repeat|recurr|second|previous|warranty).*"
    r"\b(fault\w*|breakdown|is fail\w*|tripped|storung)\b"
    r"|^(machine|equipment|asset|system|has) (failure|failed|error)$|^(error( flag)?|(error|alarm) code)$",
    "health": r"^(\w+ )?(condition|health)$",
    "circumstance": r"\b(detect\w*|discover\w*|found|root cause|action taken|remedy|weather|phase|weekday"
    r"|day of (the )?week|time of day|operating (state|mode))\b",
    "intended": r"^(is )?(planned|scheduled|prevent(at)?ive|pm)( (work|job|maintenance|order|flag))?$",
    "unintended": r"^(is )?(unplanned|unscheduled|corrective|reactive)( (work|job|maintenance|order|flag))?$",
    "line": r"^(task|line|step|operation|op|vorgang)( (no|nr|num|number|id|seq))?$|^taskid$",
    "mode": r"^(break|fault|failure|defect|damage|leak) (type|nature)$|^(type|nature) of (break|fault|fail)",
    "cancelled": r"\b(cancel|delet|void|reject|skipp|duplicate|storn|losch|geloscht|annul|anul|vervall"
    r"|loekz|loevm|lvorm)",
    "parent": r"\bparent|\bsuper(ior|ord)|ubergeordnet|\bwogroup\b|\bmaster\b"
    r"|^(main|top|lead|originating) (wo|order|work order)|^origrecordid$",
    "order": r"^(?!purchase|sales|production).*\b(work ?order|wo|order|job|ticket)"
    r" ?(no|nr|nbr|num|number|id|ref|code)$(?<!job code)|^parent (wo|wonum|order|work)"
    r"|^(no?|nr|num\w*) (de )?(ot|os|orde\w+|ordre|zlecenia)$",
    "last": r"\btruncat|\bcensor\w* (time|age|at)|\blast seen|\bobserved\b|\bobserv\w* (time|period|end)"
    r"|\bfollow ?up\b|\b(current|final) (age|time|hours|km|miles|mileage|cycles)"
    r"|\btruncam|\b(last|latest|current|final) (odometer|meter|reading)|\b(at|of) (the )?end\b"
    r"|\bend of (obs|study|test)|beobachtungsende",
    "run": r"^(batch|lot|run|charge|campaign|trip|flight)( (no|nr|id|number))?$",
    "people": r"\b(by|department|dept|craft|crew|team|trade|shift|technician|assigned|vendor|supplier"
    r"|(work|cost) ?(cent\w+|ctr)|abteilung|mechanic|fitter|operator|driver|responsible)\b",
    "kind": r"\b(type|status|code|tipo|category)\b|(구분|类别|类型|種別|区分)$",
    "class": r"\b(type|status|tipo|category|class|reason|priority)\b",
    "cost": r"^(?!.*\b(cent(er|re|ro)|ctr|code|account|element|type|category|id)\b)"
    r".*(\b(act[a-z]{3,4})?costs?\b|kosten\b|\bcout\b|\bcust?o\b|\bcosto\b)",
    "description": r"\b(descr\w*|comments?|remarks?|text|notes?)\b|shorttext|beschreibung|omschrijving|내용$",
    "remark": r"\b(descr\w*|comments?|remarks?|text)\b",
}
"""Patterns for the words of a longer header, without accents."""
ESTIMATES = (
    r"\b(est|estim\w+|plan|plankosten|planned|budget\w*|expected|quoted?|target|geplant\w*|prevu\w*|previst\w+"
    r"|unit cost|unitario|per (unit|hour))\b"
)
KINDS_OF_COST = {
    "labour": r"labou?r|lab|actlabcost|lohn\w*|oeuvre|obra",
    "parts": r"parts?|mat|actmatcost|spares?|material\w*|pieces",
    "tools": r"tools?|acttoolcost",
    "contractors": r"contract\w*|actservcost",
}
SHARES = {
    "cost": rf"^(?!.*\b(and|incl\w*)\b).*\b({'|'.join(KINDS_OF_COST.values())}|time|downtime|production)\b",
    "downtime": r"\b(labou?r|man|work) (time|hours|hrs)|\b(response|travel|wait\w*)\b",
}
"""Words of a header whose amount is not the actual one, or not the whole."""

CODES: dict[Meaning, str] = {
    "failure": """failure, failures, failed, fail, f, fault, faults, breakdowns, repairs, corrective,
        breakdown, bd, cm, em, emergency, repair, repaired, replacement, event, recurrence, unplanned,
        unscheduled, reactive, break, trip, ausfall, störung, fehler, instandsetzung, reparatur, korrektiv,
        avhjälpande, 故障维修, 故障維修, defekt, panne, défaillance, correctif, curatif, dépannage, falla,
        fallo, avería, correctivo, falha, avaria, quebra, corretiva, guasto, correttiva, storing, correctief,
        feil, fel, svikt, vika, awaria, porucha, arıza, отказ, авария, 故障, 失效, 事後保全, 고장,
        non scheduled, not planned, forced outage, broken, аварийный ремонт""",
    "pm": """pm, preventive, preventative, overhaul, planned, scheduled, ppm, pms, services, overhauls,
        service, servicing, wartung, vorbeugend, präventiv, überholung, revision, préventif, entretien,
        preventivo, preventiva, preventief, forebyggende, förebyggande, huolto, przegląd, konserwacja, údržba,
        bakım, periyodik bakım, planlı bakım, 预防性维修, то, ппр, 预防, 预防性维护, 保养, 大修, 予防保全,
        예방, manutenzione programmata, manutenzione ordinaria, mantenimiento programado,
        routine maintenance, routine service""",
    "end": """end, e, s, c, suspension, suspended, susp, censored, censor, cens, censoring, right censored,
        rc, eoo, end of observation, end of study, end of history, end of test, end of data, running,
        still running, operating, survived, current, ende, zensiert, beobachtungsende, fin, censuré, censure,
        censurado, censura, suspensão, suspendido, fim, fine, einde, slutt, slut, loppu, koniec, konec, конец,
        结束, 截尾, 删失, 終了, 打ち切り, 종료""",
    "retired": """retired, retirement, retire, scrapped, decommissioned, disposed, sold, withdrawn,
        taken out of service, removed from service, stillgelegt, verschrottet, außerbetriebnahme, réformé,
        mise hors service, baja, retirado, списание, 报废""",
    "entry": """entry, start, begin, put into service, put in service, placed in service, installed,
        installation, commissioned, commissioning, start of observation, beginn, inbetriebnahme, début,
        mise en service, inicio, puesta en servicio, inizio, начало, 开始""",
    "change": "change",
    "pause": "pause",
    "resume": "resume",
    "count": "count",
    "ignore": """inspection, insp, calibration, cal, modification, mod, project, capital, cp, improvement,
        cleaning, training, admin, safety, pdm, predictive, condition monitoring, inspektion, prüfung,
        kalibrierung, umbau, inspección, inspeção, ispezione, inspectie, осмотр, 点检, 巡检, 点検""",
}
CODE_PARTS: dict[Meaning, str] = {
    "failure": r"\b(failure|corrective?|correcti[fv]\w*|corretiv\w|correttiv\w|breakdowns?|failures|faults"
    r"|repairs|emergency|unplanned|unscheduled|reactive|ungeplant\w*"
    r"|korrektiv\w*|storung\w*|ausfall|panne|averia|falla|falha"
    r"|cm|em)\b(?! finding)",
    "pm": r"\b(prevent\w+|overhaul|periodic|planned|scheduled|pms?|services|vorbeugend\w*|praventiv\w*"
    r"|wartung)\b",
    "end": r"\b(censor\w*|suspen\w+)\b|^end of\b",
    "ignore": r"\b(inspection|calibration|modification|project)\b",
}

NEVER_MODES = """end, suspended, censored, right censored, end of observation, end of test,
    still running, retired, taken out of service, pm, preventive, preventative, overhaul, zensiert, censuré,
    censurado"""
"""Codes that cannot be a failure mode."""

TRUTHS = {
    "yes": """1, 1.0, yes, y, true, t, x, ja, j, wahr, oui, vrai, sí, sim, verdadero, verdadeiro, vero, tak,
        да, 是""",
    "no": "0, 0.0, no, n, false, nein, falsch, non, faux, não, falso, nee, nei, nej, nie, нет, 否",
}

STATUSES = {
    "cancelled": """can, canc, cancel, cancelled, canceled, void, voided, rejected, declined, deleted,
        duplicate, skip, skipped, missed, not done, not required, incomplete, abandoned, withdrawn, dlfl, dlt,
        ncmp, lövm, storniert, abgelehnt, gelöscht, übersprungen, annulé, annulée, supprimé, rejeté,
        cancelado, cancelada, anulado, anulada, rechazada, omitida, annullato, geannuleerd, makulerad,
        peruttu, anulowane, zrušeno, iptal, отменен, 取消, 已取消, 中止, キャンセル, 취소""",
    "done": """close, closed, comp, complete, completed, done, finished, resolved, fixed, repaired,
        performed, executed, replaced, signed off,
        verified, invoiced, histedit, inprg, in progress, started, teco, clsd, cnf, pcnf, noco, tabg, abgs,
        rück, abgeschlossen, erledigt, fertig, geschlossen, in arbeit, in bearbeitung, clôturé, clôturée,
        clos, terminé, terminée, réalisé, soldé, en cours, cerrado, cerrada, completado, completada,
        terminado, terminada, finalizado, finalizada, realizado, realizada, en curso, concluído, concluída,
        encerrada, chiuso, completato, gereed, afgerond, gesloten,
        afgesloten, avslutad, klar, utført, valmis, zakończone,
        zamknięte, dokončeno, tamamlandı, закрыт, выполнен, 完成, 已完成, 已关闭, 完了, 완료""",
    "waiting": """wappr, appr, approved, wmatl, wsch, wpcond, crtd, planned, scheduled, waiting, awaiting,
        pending, on hold, hold, deferred, postponed, overdue, due, draft, requested, backlog, not started,
        to be done, to be completed, to be performed,
        to do, upcoming, eröf, geplant, wartend, zurückgestellt, überfällig, planifié, planifiée, en attente,
        reporté, prévu, planificada, planificado, programada, programado, pendiente, pendente, pianificato,
        in attesa, gepland, planerad, zaplanowane, запланирован, 计划, 待处理, 予定, 未着手, 예정""",
    "open": """open, opened, new, created, assigned, active, released, rel, osno, nopr, frei, offen, ouvert,
        abierta, abierto, aberta, aperto, открыт""",
}
"""Where a cell holds several, as SAP's do, the earliest kind here decides."""
RUNNING_TOTAL = r"\b(to date|so far|cumulative|accumulated)\b"
"""Words of a header whose amount includes that of the order's earlier rows."""
UNDONE = (
    r"\bnot? (yet )?(done|complet|finish|perform|execut|start|fix|repair|requir|need|action|work|access|fault"
    r"|fail|problem|defect|issue|found)"
)
"""What shows that a closed order was no job."""

_HOW_OFTEN = (
    r"routine|annual|yearly|monthly|weekly|daily|quarterly|periodic|regular|planned|scheduled|preventive"
    r"|preventative|\d+ ?(?:h|hr|hrs|hour|km|month|week)s?"
)
_ROUTINE_WORK = r"maintenance|service|servicing|inspection|overhaul|pm|check|work|outage|shutdown|stop"
NO_FAULT = r"no (?:fault|failure|error|alarm|breakdown)s?|fault free|keine? (?:fehler|storung)"
STATES = (
    rf"{NO_FAULT}|running|standby|idle|normal operation|(?:system|turbine) ok|(?:turbine )?in operation"
    r"|info|informational|information"
    r"|curtail(?:ed|ment)|low wind|lack of wind|changeover|change over|set ?up|lunch(?: break)?|meal break"
    r"|no (?:operator|material|orders?|demand)|material shortage|starved|reserve shutdown"
)
"""Whole cells that say that nothing was wrong and no work was done."""
ROUTINE = (
    rf"(?:{_HOW_OFTEN}) (?:{_ROUTINE_WORK})|maintenance|inspection|cleaning|lubrication|calibration"
    rf"|oil change|serviced|(?:alarm )?cleared|{STATES}"
    r"|no fault found|pm (?:schedule|plan|[a-d])|mantenimiento"
    r"|manutencao|manutenzione|onderhoud|underhall|inspektion|reinigung|nettoyage|limpieza|inspeccion|inspecao|점검|点検"
)
"""Whole cells, without accents, that name no failure."""
MENTIONS_ROUTINE = (
    rf"\b(?:(?:{_HOW_OFTEN}) (?:maintenance|service|inspection|overhaul|pm)|oil change)\b|^p?pm\b"
)

PARTS = """brake, engine, motor, hydraulic, electrical, electric, electronic, mechanical, pneumatic,
    transmission, gearbox, drivetrain, driveline, powertrain, steering, suspension, cooling, fuel, exhaust,
    tyre, tire, wheel, axle, body, chassis, cab, door, light, lighting, hvac, battery, control, pitch, yaw,
    rotor, blade, converter, lubrication, undercarriage, avionics, bearing, seal, bremse, getriebe, hydraulik,
    elektrik, lenkung, kühlung, frein, moteur, hydraulique, électrique, freno, hidráulico, eléctrico,
    transmisión, freio"""
"""What a machine is made of, and so is no machine's name."""

TASKS = frozenset({"activity", "task", "subtask", "child"})
"""What a column of classes calls the rows that belong to another order."""

NAMELESS = frozenset(
    {"-", "--", "–", "—", "?", "n/a", "null", "unknown", "(none)", "(blank)", "not assigned", "no asset"}
)
"""What a log writes for an order without an asset. NA may be a name."""

DITTOS = frozenset({'"', '""', "''", "〃", "″", "”", "“", "„", '-"-', '- " -', "-//-", "同上"}).union(
    spelt for word in ("ditto", "do.", "dito", "dto.", "idem", "as above", "same as above")
    for spelt in (word, word.capitalize(), word.upper())
)  # fmt: skip
DATE_PARTS = (
    "year yr yy yyyy jahr année ano anno jaar år vuosi rok yıl год 年 年份 年度 년 년도 연도",
    "month mo mon mm monat mois mes mese maand månad miesiąc měsíc ay месяц 月 月份 월",
    "day dy dd date tag jour dia giorno dag dzień den gün день 日 일",
)

UNITS = {
    "seconds": "seconds, sec, secs",
    "minutes": "minutes, min, mins, minuten, minutos, 分, 分钟, 분, мин",
    "hours": """hours, hour, h, hr, hrs, fh, stunden, std, heures, horas, ore, uren, timmar, godziny, ч, часы,
        小时""",
    "days": "days, day, d, tage, tagen, jours, días, giorni, dagen, dager, dagar, dni, дни, дней, 天",
    "weeks": "weeks, week, wk, wks, wochen, semaines, semanas",
    "months": "months, month, monate, monaten, mois, meses, mesi",
    "years": "years, year, yr, yrs, jahre, jahren, ans, années, años, anni",
    "cycles": "cycles, cycle, zyklen, ciclos, cicli",
    "kilometres": "kilometres, kilometers, km, kilometer, kilométrage",
    "miles": "miles, mi",
}

MISSING = frozenset(
    {
        "",
        "-",
        "--",
        "–",
        "—",
        ".",
        "*",
        "?",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "#nv",
        "nan",
        "nat",
        "null",
        "none",
        "<na>",
    }
)
TOTAL = (
    r"((grand|sub|overall) ?)?(totals?|sum|summe|gesamt\w*|zwischensumme|ergebnis|totale|totaal|totalt"
    r"|suma|soma|somme|average|mean|median|mtbf|count|mittelwert|moyenne|razem|итого|всего"
    r"|合计|总计|小计|合計)( .*)?|.* (total|ergebnis)"
)
