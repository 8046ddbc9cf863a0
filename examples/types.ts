// Compiled, never run: on real libraries' types, a wrong argument stays a compile error.
import type { S3Client } from '@aws-sdk/client-s3';
import { Mega, mock, patch } from 'megaspy';
import type { Pool } from 'pg';
import { useNavigate, type NavigateFunction } from 'react-router';

const query = Mega(mock<Pool>().query);
query.when('select $1', [1]).resolves({ rows: [], rowCount: 0, command: '', oid: 0, fields: [] });
// @ts-expect-error No text.
query.calledWith(42);
// @ts-expect-error No values.
query.calledWith('select $1', 1);
// @ts-expect-error No command.
Mega(mock<S3Client>().send).calledWith({ Bucket: 'receipts' });
// @ts-expect-error It would run as the hook.
patch(useNavigate, mock.fn<NavigateFunction>());

patch.spy(Date).when().returns(new Date(0));
patch.spy(Date).calledWith('2020');
patch(ResizeObserver, () => mock<ResizeObserver>());
patch(window.ResizeObserver, mock.fn<typeof ResizeObserver>());
Mega(document.addEventListener).calledWith('click', (event: MouseEvent) => event.button);
Mega(process.on).calledWith('beforeExit', (code: number) => code);
